package cli

import (
	"syscall"
	"unsafe"
)

// useHugePages asks the kernel to back the start of the heap with huge pages. In a virtual machine
// the first touch of each small page costs so much that a short run spends most of its time there.
//
// Go has no setting for this. But it takes the stack of a goroutine from the heap, and gives it back
// for reuse when the goroutine ends. So one is started whose stack is large and never touched.
func useHugePages() { go adviseStack(nil) }

// A filler is an argument so large that the stack of its caller has up to eight times its size.
type filler [16 << 20]byte

//go:noinline
func take(filler) {}

// adviseStack is only ever called with nil.
//
//go:noinline
func adviseStack(f *filler) {
	if f != nil {
		take(*f)
	}
	// The argument lies at the top of the stack. The kernel passes over addresses that are
	// not in use, and if it refuses altogether, the pages stay small.
	const length, page = 8 * unsafe.Sizeof(*f), 1 << 16
	top := uintptr(unsafe.Pointer(&f)) &^ (page - 1)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, top-length, length, syscall.MADV_HUGEPAGE)
}
