// Package abort lets a recursive parser give up from any depth: it panics with
// its own type of error, and its entry point catches that.
package abort

// Catch, when deferred, stores a panic of type E in *err. Any other goes on.
func Catch[E error](err *error) {
	switch r := recover().(type) {
	case nil:
	case E:
		*err = r
	default:
		panic(r)
	}
}
