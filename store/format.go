package store

import (
	"encoding/json"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/store/internal/codec"
)

// FormatVersion is the latest format that this package reads and writes. A
// project has the earliest format that holds its datasets and runs, so that as
// many releases as possible can open it.
const FormatVersion = communitiesFormat

const (
	flatFormat = 1
	// nestedFormat adds nested runs, layers and fitted attributes.
	nestedFormat = 2
	// communitiesFormat adds runs of the communities model.
	communitiesFormat = 3
)

// format is the record that every version of the file will keep as it is.
type format struct {
	Version int `json:"blocklab_format"`
}

func (c *change) putFormat(version int) { putJSON(c, formatKey, format{version}) }

func (p *Project) decodeFormat(payload []byte) (int, error) {
	var f format
	if err := json.Unmarshal(payload, &f); err != nil || f.Version < 1 {
		return 0, p.malformed(formatKey)
	}
	if f.Version > FormatVersion {
		return 0, failf(ErrNewer, "project %s has format %d, from a newer version of Blocklab; this one reads up to format %d, so upgrade it",
			p.path, f.Version, FormatVersion)
	}
	return f.Version, nil
}

// format returns the earliest format that holds the run.
func (r *Run) format() int {
	switch spec := r.Settings.Spec; {
	case spec.Describe().Engine == model.CommunitiesEngine:
		return communitiesFormat
	case spec.Describe().Hierarchical || spec.Attributes != nil:
		return nestedFormat
	}
	return flatFormat
}

// format returns the earliest format that holds the dataset.
func (d *Dataset) format() int {
	if d.Layers > 0 {
		return nestedFormat
	}
	return flatFormat
}

// raiseFormat takes the project to a format, unless it is there already.
func (v view) raiseFormat(c *change, needed int) {
	if needed > v.format {
		c.putFormat(needed)
	}
}

// formatOf returns the earliest format that holds a dataset or a run.
func (v view) formatOf(e codec.Entry) (int, error) {
	if e.Dataset == 0 {
		d, err := v.dataset(e.ID)
		return d.format(), err
	}
	r, err := v.run(e.ID)
	return r.format(), err
}

// lowerFormat takes the project back to the earliest format that holds what
// is left. A record that cannot be read keeps it where it is.
func (v view) lowerFormat(c *change, left index) {
	if v.format == flatFormat {
		return
	}
	needed := flatFormat
	for _, e := range left {
		version, err := v.formatOf(e)
		if err != nil {
			return
		}
		needed = max(needed, version)
	}
	c.putFormat(needed)
}

// valuesMark joins a family and its Values in a stored model's name.
const valuesMark = "+"

// record returns the run as it is stored. Releases that know no Values ignore
// unknown keys, and drop them when they rename or merge a run. So in format 1 the
// Values go into the model's name, which makes those releases refuse to sample or
// query the run, and Excess goes under a key that they keep.
func (r *Run) record() Run {
	stored := *r
	if s := &stored.Settings.Spec; s.Values != "" && r.format() == flatFormat {
		s.Family, s.Values = s.Family+valuesMark+model.Family(s.Values), ""
		if s.Excess != 0 {
			s.Scale, s.Excess = s.Excess, 0
		}
	}
	return stored
}

// restoreSpec reverses what record does to a Spec.
func restoreSpec(s *model.Spec) {
	if family, values, found := strings.Cut(string(s.Family), valuesMark); found {
		s.Family, s.Values = model.Family(family), model.Values(values)
		if s.Values == model.GeometricValues {
			s.Excess, s.Scale = s.Scale, 0
		}
	}
}

func (c *change) putRun(r Run) { putJSON(c, newKey(runKind, r.ID), r.record()) }
