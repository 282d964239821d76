// Package handover reads the networks that the Python and R packages pass from memory.
package handover

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/blocklab-sbm/blocklab/importers/internal/collect"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// A handover is how the Python and R packages pass a network that they hold in
// memory, so that no name or number is guessed from text. It has a line with
// Magic and its kind; a line with a handoverHeader in JSON; and then
// little-endian arrays with an entry for each edge: the sources and the targets
// as int32 positions among the nodes, and each of the Columns. A data frame has
// only the Columns.
const (
	handoverFormat = "handover"
	Magic          = "blocklab handover "
	networkKind    = "1\n"
	frameKind      = "frame 1\n"
)

type handoverHeader struct {
	// Nodes are distinct names. If there are Rows, those come first.
	Nodes      []string `json:"nodes"`
	Rows       int      `json:"rows"`
	Attributes []struct {
		Name   string   `json:"name"`
		Values []string `json:"values"`
	} `json:"attributes"`
	// Directed is null where the object's type does not say.
	Directed *bool `json:"directed"`
	// Matrix says that the edges are the non-zero cells of one.
	Matrix  bool             `json:"matrix"`
	Edges   int              `json:"edges"`
	Columns []handoverColumn `json:"columns"`

	// In a data frame, Edges counts the rows, and the Nodes are null until the
	// package has located them. The first Index columns are the frame's index.
	Index int `json:"index"`
	// Pivot says that the frame was made by crossing two columns of another.
	Pivot   bool `json:"pivot"`
	isFrame bool
}

// handoverColumn is an attribute of the edges. Its array holds float64 values,
// or if there are Levels int32 positions among them. An empty level is no value,
// and null an unknown one: as a weight, it makes the pair unobserved.
type handoverColumn struct {
	Name   string    `json:"name"`
	Levels []*string `json:"levels"`
}

// texts returns the levels, if there are any, with a text in place of null.
func (column handoverColumn) texts(unknown string) (texts []string) {
	for _, level := range column.Levels {
		texts = append(texts, *cmp.Or(level, &unknown))
	}
	return texts
}

var errHandover = errors.New("the network that Python or R handed over is incomplete; check that the disk is not full, and try again")

// Read returns the network of a stream that starts with [Magic].
func Read(r *bufio.Reader, o *settings.Options) (*draft.Draft, error) {
	h, err := readHandoverHeader(r)
	if err != nil {
		return nil, err
	}
	if h.isFrame {
		return readFrame(r, h, o)
	}
	c := collect.New(o)
	if err := h.describe(c.Draft); err != nil {
		return nil, err
	}
	sources, err := readPositions(r, h.Edges, len(h.Nodes))
	if err != nil {
		return nil, err
	}
	targets, err := readPositions(r, h.Edges, len(h.Nodes))
	if err != nil {
		return nil, err
	}
	weigh, layerOf, err := h.readColumns(r, c)
	if err != nil {
		return nil, err
	}
	for at, source := range sources {
		p := draft.Pair{From: source, To: targets[at], Line: at + 1}
		if p.Weight, err = weigh(at); err != nil {
			return nil, fmt.Errorf("the edge from %s to %s: %w", text.Quote(h.Nodes[p.From]), text.Quote(h.Nodes[p.To]), err)
		}
		if h.Matrix {
			err = c.AddCell(p, o.Unweighted())
		} else {
			err = c.Add(p)
		}
		if err != nil {
			return nil, err
		}
		if layerOf != nil && !h.Matrix {
			c.PlaceBy(p.Line, []collect.Property{{Name: o.Layer, Value: layerOf(at)}})
		}
	}
	c.Format = handoverFormat
	return c.Draft, c.AccountForProperties()
}

func readHandoverHeader(r *bufio.Reader) (*handoverHeader, error) {
	first, _ := r.ReadSlice('\n')
	h := &handoverHeader{isFrame: string(first) == Magic+frameKind}
	if !h.isFrame && string(first) != Magic+networkKind {
		return nil, errors.New("the Python or R package is newer than this program; upgrade the program")
	}
	line, err := r.ReadBytes('\n')
	if err != nil || json.Unmarshal(line, h) != nil || h.Edges < 0 || !text.AllDistinct(h.Nodes) {
		return nil, errHandover
	}
	return h, nil
}

// describe gives the draft its nodes and its direction.
func (h *handoverHeader) describe(d *draft.Draft) error {
	if err := d.Number(len(h.Nodes), h.Rows, len(h.Nodes)); err != nil {
		return err
	}
	d.IDs, d.Matrix, d.Unnamed = h.Nodes, h.Matrix, guess.Counting(h.Nodes)
	if h.Directed != nil {
		d.Declare(draft.DirectedIf(*h.Directed), "the graph's type says so")
	}
	for _, a := range h.Attributes {
		if len(a.Values) != len(h.Nodes) {
			return errHandover
		}
		for node, value := range a.Values {
			if err := d.SetAttribute(int32(node), a.Name, value); err != nil {
				return err
			}
		}
	}
	return nil
}

// readColumns reads those that give the weights and the layers, if any do.
func (h *handoverHeader) readColumns(r *bufio.Reader, c *collect.Collector) (weigh func(edge int) (float64, error), layerOf func(edge int) string, err error) {
	var best collect.Candidate
	for at, column := range h.Columns {
		best = c.Choose(best, []collect.Property{{Name: column.Name, Value: strconv.Itoa(at)}})
	}
	if h.Matrix && len(h.Columns) > 0 && c.Options.Unweighted() {
		best.Value = "0" // the cells still tell which pairs were not observed
	}
	weigh = func(int) (float64, error) { return 1, nil }
	for at, column := range h.Columns {
		switch {
		case c.IsLayer(column.Name):
			layerOf, err = readTexts(r, column.texts(""), h.Edges)
		case best.Value != strconv.Itoa(at):
			_, err = io.CopyN(io.Discard, r, int64(h.Edges)*column.width())
		case column.Levels == nil:
			weigh, err = readNumbers(r, c, column.Name, h.Edges)
		default:
			weigh, err = readLevels(r, c, collect.Candidate{Property: collect.Property{Name: column.Name}, Rank: best.Rank}, column.texts("NA"), h.Edges)
		}
		if err != nil {
			return nil, nil, errHandover
		}
	}
	return weigh, layerOf, nil
}

// readTexts reads a column of either kind as text, which is empty for no value.
func readTexts(r io.Reader, levels []string, edges int) (func(edge int) string, error) {
	if levels != nil {
		codes, err := readPositions(r, edges, len(levels))
		return func(edge int) string { return levels[codes[edge]] }, err
	}
	numbers, err := readArray[float64](r, edges)
	return func(edge int) string {
		if math.IsNaN(numbers[edge]) {
			return ""
		}
		return strconv.FormatFloat(numbers[edge], 'f', -1, 64)
	}, err
}

// width is the bytes of an entry.
func (column handoverColumn) width() int64 {
	if column.Levels == nil {
		return 8
	}
	return 4
}

func readNumbers(r io.Reader, c *collect.Collector, name string, edges int) (func(edge int) (float64, error), error) {
	numbers, err := readArray[float64](r, edges)
	c.WeighedBy = append(c.WeighedBy, name)
	c.Valued = c.Matrix || slices.ContainsFunc(numbers, func(x float64) bool { return !math.IsNaN(x) })
	return func(edge int) (float64, error) {
		if math.IsInf(numbers[edge], 0) {
			return 0, errors.New("its value is infinite; correct it, or make it NaN if the pair was not observed")
		}
		return numbers[edge], nil
	}, err
}

func readLevels(r io.Reader, c *collect.Collector, column collect.Candidate, levels []string, edges int) (func(edge int) (float64, error), error) {
	codes, err := readPositions(r, edges, len(levels))
	c.Values.Decimal = '.'
	return func(edge int) (float64, error) {
		column.Value = levels[codes[edge]]
		if column.Value == "" {
			return c.Weigh(collect.Candidate{})
		}
		return c.Weigh(column)
	}, err
}

func readPositions(r io.Reader, count, among int) ([]int32, error) {
	positions, err := readArray[int32](r, count)
	if slices.ContainsFunc(positions, func(at int32) bool { return at < 0 || int(at) >= among }) {
		return nil, errHandover
	}
	return positions, err
}

// readArray grows with what it reads, so that a wrong count takes no memory.
func readArray[T int32 | float64](r io.Reader, count int) ([]T, error) {
	const chunkSize = 1 << 16
	var all []T
	chunk := make([]T, min(count, chunkSize))
	for len(all) < count {
		chunk = chunk[:min(count-len(all), chunkSize)]
		if binary.Read(r, binary.LittleEndian, chunk) != nil {
			return nil, errHandover
		}
		all = append(all, chunk...)
	}
	return all, nil
}
