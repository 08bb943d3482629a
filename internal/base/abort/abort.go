// Package abort is the one place where panic and recover steer control.
//
// Three kinds of code give up from deep inside a recursion, where an error
// result on every call would cost time or bury the logic: a parser at a fault
// in its input, a loop whose budget is spent, and the engine when it abandons a
// strategy. They call With. The function that started the work defers Catch or
// calls Try, and from there on the error is an ordinary value. So every exported
// function of a public package that starts such work defers Catch.
//
// Any function that spends a budget may abort at a limit. An exported one that may abort for
// another reason says so in its comment, or in that of its package or its interface.
//
// Any other panic is a bug. Only Guard stops one.
package abort

import (
	"fmt"
	"runtime/debug"
)

// A signal is the value of a panic that With began.
type signal struct{ err error }

// With abandons the work in hand, up to the nearest Catch, or Try for that error.
func With(err error) { panic(signal{err}) }

// Signal returns the value that With panics with. A function that has results and always
// gives up ends with panic(abort.Signal(err)), which the compiler knows never to return.
func Signal(err error) any { return signal{err} }

// Catch, when deferred, stores in *err the error that the work was abandoned with.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case signal:
		*err = r.err
	default:
		panic(r)
	}
}

// On abandons the work in hand if there is an error.
func On(err error) {
	if err != nil {
		With(err)
	}
}

// Must returns the value, unless it abandons the work because of the error.
func Must[T any](value T, err error) T {
	On(err)
	return value
}

// Value returns the result of a computation, or the error that it was abandoned with.
func Value[T any](compute func() T) (_ T, err error) {
	defer Catch(&err)
	return compute(), nil
}

// Do is Value for work with no result.
func Do(work func()) (err error) {
	defer Catch(&err)
	work()
	return nil
}

// Try runs work, and reports false if it was abandoned with the given reason.
// Any other reason abandons the caller too.
func Try(reason error, work func()) (finished bool) {
	defer func() {
		if r := recover(); r != nil && r != (signal{reason}) {
			panic(r)
		}
	}()
	work()
	return true
}

// A Bug is a panic that With did not begin.
type Bug struct {
	Cause, Stack string
}

func (b *Bug) Error() string {
	return "a bug in hs2nfa, not in your input: " + b.Cause + "; please report it, with the stack from standard error"
}

// Guard runs work as under Catch, and turns any other panic into a *Bug, so that
// a batch can go on to its other questions.
func Guard(work func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = &Bug{fmt.Sprint(r), string(debug.Stack())}
		}
	}()
	defer Catch(&err)
	return work()
}
