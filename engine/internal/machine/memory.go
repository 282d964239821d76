// Package machine says how much memory a job may plan on, and allocates large arrays.
package machine

import (
	"fmt"

	"github.com/dustin/go-humanize"
	"github.com/pbnjay/memory"
)

// usableShare leaves room for the collector's slack and for what no estimate counts.
const usableShare = 0.75

// Afford returns nil if so many bytes fit in memory, and otherwise an error that
// reads on from a subject, as in "they would need ...".
func Afford(bytes float64) error {
	// trifle fits anywhere, and spares small jobs the question.
	const trifle = 64 << 20
	if bytes < trifle {
		return nil
	}
	available := usableShare * float64(min(memory.TotalMemory(), processLimit()))
	if bytes <= available || available == 0 {
		return nil
	}
	return fmt.Errorf("would need about %s of memory, and %s can be used here", humanize.Bytes(uint64(min(bytes, 1<<62))), humanize.Bytes(uint64(available)))
}
