//go:build !linux

package machine

// Large allocates an array that will be written and read all over.
func Large[T int32 | uint32 | float64](length int) []T { return make([]T, length) }
