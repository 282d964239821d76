package store

import (
	"encoding/json"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/store/internal/codec"
)

// Origin says where a dataset came from.
type Origin struct {
	// Source is the file as the user named it.
	Source string `json:"source"`
	// Checksum is that of the file's bytes, as "algorithm:hex".
	Checksum string `json:"checksum"`
	Format   string `json:"format"`
	// Flags are the import's arguments that shaped the network.
	Flags []string `json:"flags,omitempty"`
	// Notes are what the import chose, merged and dropped.
	Notes []string `json:"notes,omitempty"`
}

// Dataset describes a stored network; [Project.Network] loads it.
type Dataset struct {
	ID      uint64    `json:"id,string"`
	Name    string    `json:"name"`
	Created time.Time `json:"created"`
	Origin  Origin    `json:"origin"`
	// Digest is equal for equal networks, whatever their name and origin.
	Digest string `json:"digest"`

	Nodes int `json:"nodes"`
	// Rows is 0 unless the network is bipartite.
	Rows int `json:"rows"`
	// Edges counts the distinct pairs with an edge, and Loops the self-loops.
	Edges int `json:"edges"`
	Loops int `json:"loops"`
	// Unobserved counts the pairs of which nothing is known.
	Unobserved int64 `json:"unobserved"`
	Directed   bool  `json:"directed"`
	// SelfLoops says whether self-loops are modelled.
	SelfLoops bool `json:"self_loops"`
	Weighted  bool `json:"weighted"`
	// Summed says that some weights are sums of repeated lines. Version 0.2 did
	// not record it.
	Summed     bool     `json:"summed,omitempty"`
	Attributes []string `json:"attributes,omitempty"`
	// Layers is 0 unless the network has layers. Edges and Loops then count each
	// pair once, and LayerEdges once for each layer that holds it.
	Layers     int `json:"layers,omitempty"`
	LayerEdges int `json:"layer_edges,omitempty"`
	// Timed says that the layers are stretches of time.
	Timed bool `json:"timed,omitempty"`

	// The network is stored as Parts records of Bytes in all.
	Parts int   `json:"parts"`
	Bytes int64 `json:"bytes"`
}

// AddDataset stores a network under a name. If that name already belongs to an
// equal network, it returns that dataset, and added is false.
func (p *Project) AddDataset(name string, net *network.Network, origin Origin) (d Dataset, added bool, err error) {
	d, parts := encodeDataset(net, origin)
	err = p.write(func(v view, c *change) error {
		names, err := v.index()
		if err != nil {
			return err
		}
		if e, ok := names.under(0).named(name); ok {
			d, err = v.equalDataset(e.ID, d.Digest)
			return err
		}
		if d.Name, err = v.admit(names, name); err != nil {
			return err
		}
		d.ID, added = names.newID(), true
		v.raiseFormat(c, d.format())
		c.addDataset(names, d, parts)
		return nil
	})
	if err != nil {
		return Dataset{}, false, err
	}
	return d, added, nil
}

func encodeDataset(net *network.Network, origin Origin) (Dataset, [][]byte) {
	parts, digest := codec.EncodeNetwork(net)
	d := Dataset{
		Created: now(), Origin: origin, Digest: digest, Nodes: net.Nodes, Rows: net.Rows,
		Edges: net.Edges.Count(), Loops: net.Edges.LoopCount(), Unobserved: net.Pairs() - net.ObservedPairs(),
		Directed: net.Directed, SelfLoops: net.SelfLoops, Weighted: net.Weighted, Summed: net.Summed, Parts: len(parts),
	}
	if net.Layered() {
		d.Layers, d.LayerEdges, d.Timed = len(net.Layers), net.LayerEdgeCount(), net.Timed
	}
	for _, a := range net.Attributes {
		d.Attributes = append(d.Attributes, a.Name)
	}
	for _, part := range parts {
		d.Bytes += int64(len(part))
	}
	return d, parts
}

// equalDataset returns a dataset that can stand in for one with the given digest.
func (v view) equalDataset(id uint64, digest string) (Dataset, error) {
	d, err := v.dataset(id)
	if err != nil {
		return d, err
	}
	if d.Digest != digest {
		return d, failf(ErrExists, "project %s already has a different network named %q; choose another name with {Dataset.Name}, or rename or remove that one",
			v.path, d.Name)
	}
	_, err = v.parts(d)
	return d, err
}

// addDataset empties parts as it goes, so that a large network is not held twice.
func (c *change) addDataset(names index, d Dataset, parts [][]byte) {
	for i := range parts {
		c.put(partKey(d.ID, i), parts[i])
		parts[i] = nil
	}
	putJSON(c, newKey(datasetKind, d.ID), d)
	c.putIndex(append(names, codec.Entry{ID: d.ID, Name: d.Name}))
}

func now() time.Time { return time.Now().UTC().Truncate(time.Second) }

// Dataset returns the dataset of a name.
func (p *Project) Dataset(name string) (d Dataset, err error) {
	err = p.read(func(v view) error {
		names, err := v.index()
		if err != nil {
			return err
		}
		e, err := v.lookup(names.under(0), "dataset", name)
		if err == nil {
			d, err = v.dataset(e.ID)
		}
		return err
	})
	return d, err
}

// DatasetOf returns the dataset that a run samples.
func (p *Project) DatasetOf(r Run) (d Dataset, err error) {
	err = p.read(func(v view) error {
		d, err = v.dataset(r.DatasetID)
		return err
	})
	return d, err
}

func (v view) dataset(id uint64) (Dataset, error) {
	payload, err := v.get(newKey(datasetKind, id))
	if err != nil {
		return Dataset{}, err
	}
	return v.decodeDataset(id, payload)
}

func (p *Project) decodeDataset(id uint64, payload []byte) (Dataset, error) {
	var d Dataset
	if json.Unmarshal(payload, &d) != nil || d.ID != id || d.Parts < 1 {
		return Dataset{}, p.malformed(newKey(datasetKind, id))
	}
	return d, nil
}

// Network loads a dataset's network.
func (p *Project) Network(d Dataset) (*network.Network, error) {
	parts, err := p.readParts(d)
	if err != nil {
		return nil, err
	}
	net, err := codec.DecodeNetwork(parts)
	if err != nil || net.Nodes != d.Nodes {
		return nil, p.damagedf("the network is malformed")
	}
	return net, nil
}

func (p *Project) readParts(d Dataset) (parts [][]byte, err error) {
	err = p.read(func(v view) error {
		parts, err = v.parts(d)
		return err
	})
	return parts, err
}

func (v view) parts(d Dataset) ([][]byte, error) {
	var parts [][]byte
	prefix := newKey(partKind, d.ID)
	err := v.scan(prefix, prefix, func(k key, payload []byte) bool {
		if k != partKey(d.ID, len(parts)) {
			return false
		}
		parts = append(parts, payload)
		return len(parts) < d.Parts
	})
	if k := partKey(d.ID, len(parts)); err == nil && len(parts) < d.Parts {
		err = v.missing(k, k.describe())
	}
	return parts, err
}
