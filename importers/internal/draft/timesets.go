package draft

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/importers/internal/layering"
)

// spreadTimesets repeats a pair for each of its times, where Gephi lists several.
func (b *builder) spreadTimesets() error {
	var values []layering.Value
	for _, batch := range b.batches {
		for _, v := range batch.placed.values {
			if layering.IsTimeset(v.Text) {
				values = append(values, v)
			}
		}
	}
	if values == nil {
		return nil
	}
	if err := layering.RefuseIntervals(values); err != nil {
		return err
	}
	listed := b.edges
	for _, batch := range b.batches {
		if err := b.spread(batch); err != nil {
			return err
		}
	}
	b.Layers = TimeLayers
	b.Notef("the layers' values are Gephi's sets of times, so an edge lies in a layer for each of its times (%d more in all)", b.edges-listed)
	return nil
}

func (b *builder) spread(batch *Batch) error {
	times := make([][]string, len(batch.placed.values))
	for at, v := range batch.placed.values {
		times[at] = slices.Compact(layering.TimesIn(v.Text))
	}
	var spread Batch
	for at, value := range batch.placed.of {
		b.edges += len(times[value]) - 1
		if b.edges > MaxEdges {
			return ErrTooManyEdges
		}
		p := batch.pair(at)
		for _, time := range times[value] {
			spread.Add(p.From, p.To, p.Weight)
			spread.Place([]byte(time), batch.placed.values[value].Line)
			if batch.Lines != nil {
				spread.Lines = append(spread.Lines, int32(p.Line))
			}
		}
	}
	*batch = spread
	return nil
}
