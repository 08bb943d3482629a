package budget

import (
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"unsafe"

	"github.com/hs2nfa/hs2nfa/internal/base/option"
)

// largeAllocation is the size from which an allocation is checked before it is
// made. Smaller ones are seen by the next poll.
const largeAllocation = 256 << 10

// InUse returns the bytes that the process holds from the operating system.
func InUse() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}

// Reserve stops the work unless that many more bytes fit under the limit.
func (b *Budget) Reserve(bytes int) {
	if b.Job.Limits.MaxMemory <= 0 || InUse()+int64(bytes) <= b.Job.Limits.MaxMemory {
		return
	}
	debug.FreeOSMemory()
	// Going on with less than a tenth free would only collect again and again.
	if InUse()+int64(bytes) > b.Job.Limits.MaxMemory/10*9 {
		b.stop(&Error{Resource: Memory, Limit: option.Sayf("memory limit of %s (%v) reached", FormatBytes(b.Job.Limits.MaxMemory), option.MaxMemory)})
	}
}

// FormatBytes writes a size such as 1.5G.
func FormatBytes(n int64) string {
	size, unit := float64(n), ""
	for _, larger := range []string{"K", "M", "G", "T"} {
		if size < 1024 {
			break
		}
		size /= 1024
		unit = larger
	}
	return fmt.Sprintf("%.4g%s", size, unit)
}

// Make is make([]T, n) within the budget.
func Make[T any](b *Budget, n int) []T {
	b.Index(n)
	var item T
	if bytes := n * int(unsafe.Sizeof(item)); bytes >= largeAllocation {
		b.Reserve(bytes)
	}
	b.Spend(n / 16)
	return make([]T, n)
}

// Append is append(s, item) within the budget. Make and Grow never give a slice
// more room than a table may have, so s is full at that bound at the latest.
func Append[T any](b *Budget, s []T, item T) []T {
	if len(s) == cap(s) {
		s = Grow(b, s, 1)
	}
	return append(s, item)
}

// Grow returns s with room for n more items.
func Grow[T any](b *Budget, s []T, n int) []T {
	b.Index(len(s) + n)
	if cap(s)-len(s) >= n {
		return s
	}
	const piece = 1 << 20 // copied between two looks at the clock
	// A small table doubles. A large one grows by half, since the old copy and the new one are both held
	// for a while.
	extra := len(s)
	if extra > 4*piece {
		extra /= 2
	}
	grown := Make[T](b, min(len(s)+max(extra, n, 8), b.Job.Capacity))[:len(s)]
	for at := 0; at < len(s); at += piece {
		b.Spend(copy(grown[at:], s[at:min(at+piece, len(s))]) / 16)
	}
	return grown
}
