package machine

import (
	"os"
	"syscall"
	"unsafe"
)

// Large allocates an array that will be written and read all over. Huge pages
// spare it most of its page faults and address translations.
func Large[T int32 | uint32 | float64](length int) []T {
	const hugePage = 2 << 20
	array := make([]T, length)
	if size := length * int(unsafe.Sizeof(*new(T))); size >= 2*hugePage {
		memory := unsafe.Slice((*byte)(unsafe.Pointer(&array[0])), size)
		toPage := -uintptr(unsafe.Pointer(&array[0])) % uintptr(os.Getpagesize())
		_ = syscall.Madvise(memory[toPage:], syscall.MADV_HUGEPAGE) // only advice
	}
	return array
}
