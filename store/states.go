package store

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/store/internal/codec"
)

// readSize is about how many bytes of segments a reader copies out at a time.
const readSize = 1 << 20

// errEnough ends a walk that has not failed.
var errEnough = errors.New("enough")

// segment holds a chain's states first to last, which are counted from 1.
type segment struct {
	first, last int64
	payload     []byte
}

func newSegment(last int64, payload []byte) segment {
	return segment{last - codec.SegmentStates(payload) + 1, last, payload}
}

func (s segment) holds(state int64) bool { return 1 <= s.first && s.first <= state && state <= s.last }

// eachSegment visits the segments that hold a chain's states from next on. It
// does not hold the file while visit runs.
func (p *Project) eachSegment(run uint64, chain Chain, next int64, visit func(segment) error) error {
	for next <= chain.States {
		var batch []segment
		err := p.read(func(v view) (err error) {
			batch, err = v.segments(run, chain, next)
			return err
		})
		if err != nil {
			return err
		}
		for _, s := range batch {
			if err := visit(s); err != nil {
				return err
			}
			next = s.last + 1
		}
	}
	return nil
}

// verifySegments checks that a run's segments are all there, and their checksums.
func (p *Project) verifySegments(r Run) error {
	for _, chain := range r.Chains {
		if err := p.eachSegment(r.ID, chain, 1, func(segment) error { return nil }); err != nil {
			return err
		}
	}
	return nil
}

// segments returns at least one segment, starting with the one that holds next.
func (v view) segments(run uint64, chain Chain, next int64) ([]segment, error) {
	var batch []segment
	prefix, size := segmentPrefix(run, chain.Number), 0
	err := v.scan(prefix, prefix.with(next), func(k key, payload []byte) bool {
		s := newSegment(int64(k.number(2)), payload)
		if !s.holds(next) {
			return false
		}
		batch, size, next = append(batch, s), size+len(payload), s.last+1
		return size < readSize && next <= chain.States
	})
	if err == nil && len(batch) == 0 {
		err = v.missing(prefix, fmt.Sprintf("the segment of chain %d from state %d", chain.Number, next))
	}
	return batch, err
}

// Filter chooses among a run's stored states. The zero value keeps them all.
type Filter struct {
	// BurnIn drops each chain's states up to this sweep.
	BurnIn int64
	// Thin keeps the Thin-th, 2·Thin-th, … of the states that are left.
	Thin int64
	// Chain keeps only the chain of this number.
	Chain int
}

// States returns the states that r had when it was read, as far as they pass
// the filter. It holds the file only for moments, never while a state is in use.
func (p *Project) States(r Run, filter Filter) (model.States, error) {
	return p.states(r, filter, p.eachSegment)
}

// LoadStates returns all the states that r had when it was read, and holds them
// in memory, compressed, so that they outlive the file.
func (p *Project) LoadStates(r Run) (model.States, error) {
	held := map[int][]segment{}
	for _, chain := range r.Chains {
		err := p.eachSegment(r.ID, chain, 1, func(s segment) error {
			held[chain.Number] = append(held[chain.Number], s)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return p.states(r, Filter{}, func(_ uint64, chain Chain, _ int64, visit func(segment) error) error {
		for _, s := range held[chain.Number] {
			if err := visit(s); err != nil {
				return err
			}
		}
		return nil
	})
}

// segmentWalk is eachSegment, or its like over segments in memory.
type segmentWalk func(run uint64, chain Chain, next int64, visit func(segment) error) error

func (p *Project) states(r Run, filter Filter, walk segmentWalk) (model.States, error) {
	if filter.BurnIn < 0 || filter.Thin < 0 {
		return nil, failf(ErrInvalid, "{Filter.BurnIn} and {Filter.Thin} cannot be negative")
	}
	chains := r.Chains
	if at, ok := r.chain(filter.Chain); ok {
		chains = chains[at : at+1]
	} else if filter.Chain != 0 {
		return nil, failf(ErrNotFound, "run %q has no chain %d; its chains are %s", r.Name, filter.Chain, r.ChainNumbers())
	}
	d, err := p.DatasetOf(r)
	if err != nil {
		return nil, err
	}
	return func(yield func(*model.State, error) bool) {
		reader := stateReader{project: p, walk: walk, run: r.ID, nodes: cmp.Or(r.Settings.Visits, d.Nodes), thin: r.Settings.Thin, yield: yield}
		for _, chain := range chains {
			if err := reader.chain(chain, filter); err != nil {
				if !errors.Is(err, errEnough) {
					yield(nil, err)
				}
				return
			}
		}
	}, nil
}

// ChainNumbers words the numbers of the run's chains, as in "1-4, 7".
func (r *Run) ChainNumbers() string {
	var spans []string
	for i := 0; i < len(r.Chains); i++ {
		first := r.Chains[i].Number
		for i+1 < len(r.Chains) && r.Chains[i+1].Number == r.Chains[i].Number+1 {
			i++
		}
		if last := r.Chains[i].Number; last > first {
			spans = append(spans, fmt.Sprintf("%d-%d", first, last))
		} else {
			spans = append(spans, fmt.Sprint(first))
		}
	}
	return strings.Join(spans, ", ")
}

// stateReader is one pass over a run's states.
type stateReader struct {
	project *Project
	walk    segmentWalk
	run     uint64
	nodes   int
	thin    int64
	yield   func(*model.State, error) bool

	decoder codec.SegmentReader
	// shown is the state last yielded, and changed its own list of changes.
	shown   model.State
	changed []int32
}

func (r *stateReader) chain(chain Chain, filter Filter) error {
	dropped, step := filter.BurnIn/r.thin, max(filter.Thin, 1)
	if step > chain.States-dropped {
		return nil
	}
	next := dropped + step
	r.shown.Chain, r.shown.Fresh = chain.Number, true
	return r.walk(r.run, chain, next, func(s segment) error {
		last := min(s.last, chain.States)
		if next > last {
			return nil
		}
		err := r.decoder.Reset(s.payload, r.nodes)
		for at := s.first; err == nil && next <= last; at++ {
			err = r.decoder.Next()
			if err != nil || at < next {
				continue
			}
			if !r.show(at*r.thin, step == 1 && at > s.first) {
				return errEnough
			}
			next += step
		}
		if err != nil {
			return r.project.malformed(segmentPrefix(r.run, chain.Number).with(s.last))
		}
		return nil
	})
}

// show yields the decoder's state. If that follows the last one shown within a
// segment, the stored changes are the ones to report.
func (r *stateReader) show(sweep int64, follows bool) bool {
	s, decoded := &r.shown, &r.decoder.State
	switch {
	case s.Fresh:
		s.Labels, s.Changed = append(s.Labels[:0], decoded.Labels...), nil
	case follows:
		s.Changed = decoded.Changed
		for _, node := range s.Changed {
			s.Labels[node] = decoded.Labels[node]
		}
	default:
		r.changed = codec.Follow(s.Labels, decoded.Labels, r.changed[:0])
		s.Changed = r.changed
	}
	s.Sweep, s.NonEmpty, s.K, s.LogJoint = sweep, decoded.NonEmpty, decoded.K, decoded.LogJoint
	s.Parents, s.Concentrations = decoded.Parents, decoded.Concentrations
	more := r.yield(s, nil)
	s.Fresh = false
	return more
}
