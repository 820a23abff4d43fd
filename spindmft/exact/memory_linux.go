package exact

import (
	"syscall"
	"unsafe"
)

// preferHugePages asks for huge pages, since H·v reads all over a block and would
// otherwise wait on address translation. A refusal only costs that time.
func preferHugePages(floats []float64) {
	_ = syscall.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&floats[0])), len(floats)*floatBytes), syscall.MADV_HUGEPAGE)
}
