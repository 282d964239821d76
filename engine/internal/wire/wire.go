// Package wire writes and reads the numbers of a chain's snapshot.
package wire

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/blocklab-sbm/blocklab/engine/varint"
)

// ErrMalformed is the error of a Reader whose bytes were not written as it
// expects.
var ErrMalformed = errors.New("the chain's snapshot does not fit its network and settings")

// ErrNewer is the error for a snapshot of a later layout.
var ErrNewer = errors.New("was saved by a newer version of Blocklab; upgrade to continue it")

// Writer appends to itself.
type Writer []byte

// Int writes a number that is not negative, as a varint.
func (w *Writer) Int(n int64) { *w = binary.AppendUvarint(*w, uint64(n)) }

// Bool writes 1 or 0.
func (w *Writer) Bool(b bool) {
	if b {
		w.Int(1)
	} else {
		w.Int(0)
	}
}

// Uint64 writes eight bytes, the lowest first.
func (w *Writer) Uint64(n uint64) { *w = binary.LittleEndian.AppendUint64(*w, n) }

// Float writes a number exactly.
func (w *Writer) Float(x float64) { w.Uint64(math.Float64bits(x)) }

// Labels writes each label, but not how many there are.
func (w *Writer) Labels(labels []int32) {
	for _, label := range labels {
		w.Int(int64(label))
	}
}

// Bytes writes some bytes, after their count.
func (w *Writer) Bytes(data []byte) {
	w.Int(int64(len(data)))
	*w = append(*w, data...)
}

// Reader reads what a Writer wrote. After a fault it returns zeros, so that a
// caller can check once, at the end.
type Reader struct {
	varint.Reader
	// Version is that of the layout, once the snapshot's header has been read.
	Version int64
}

// NewReader returns a Reader of data.
func NewReader(data []byte) *Reader { return &Reader{Reader: varint.Reader{Rest: data}} }

// Int reads a number.
func (r *Reader) Int() int64 {
	n := r.Uvarint()
	if !r.Require(n <= math.MaxInt64) {
		return 0
	}
	return int64(n)
}

// Below reads a number that must be less than limit.
func (r *Reader) Below(limit int) int { return r.UpTo(limit - 1) }

// Count reads the length of a list whose items take at least size bytes each.
func (r *Reader) Count(size int) int { return r.Below(len(r.Rest)/size + 1) }

// Bool reads 1 or 0.
func (r *Reader) Bool() bool { return r.Below(2) == 1 }

// Float reads a finite number.
func (r *Reader) Float() float64 {
	x := math.Float64frombits(r.Uint64())
	if r.Require(math.Abs(x) <= math.MaxFloat64) {
		return x
	}
	return 0
}

// Labels reads n labels that must be less than limit.
func (r *Reader) Labels(n, limit int) []int32 {
	labels := make([]int32, n)
	for i := range labels {
		labels[i] = int32(r.Below(limit))
	}
	return labels
}

// Bytes reads what Writer.Bytes wrote, into a new slice. It is nil if there are none.
func (r *Reader) Bytes() []byte {
	n := r.Count(1)
	if !r.Require(n <= len(r.Rest)) {
		return nil
	}
	data := append([]byte(nil), r.Rest[:n]...)
	r.Rest = r.Rest[n:]
	return data
}

// Close returns ErrMalformed if there was a fault or bytes are left.
func (r *Reader) Close() error {
	if !r.Require(len(r.Rest) == 0) {
		return ErrMalformed
	}
	return nil
}
