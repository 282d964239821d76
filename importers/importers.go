// Package importers reads networks from files as people have them.
//
// The content, never the name, tells a file's compression, encoding and format:
// edge lists and matrices in text or xlsx, GML, GraphML, GEXF, Pajek, Matrix
// Market, METIS, UCINET DL, DOT, SIF, node-link JSON and multinet's mpx. Every format then meets the same
// rules for names, direction, loops and repeated pairs. Whatever was chosen,
// merged or dropped comes back in notes, and a file that can be read in two ways
// is refused with the setting that would decide.
//
// Errors name the fields of [Options]. Notes are stored with a dataset and shown
// by the blocklab program, so they name its flags, which mirror those fields.
package importers

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/sidefile"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
	"github.com/blocklab-sbm/blocklab/importers/internal/unpack"
)

// File is what one file held.
type File struct {
	// Checksum is "sha256:" and the digest of the file's bytes.
	Checksum string
	// Networks has at least one entry.
	Networks []Result
}

// Result is one network and the account of how it was read.
type Result struct {
	// Part tells the network from the file's others: a sheet, a member of an
	// archive, a relation. It is empty if the file holds only one.
	Part    string
	Network *network.Network
	// Format is one of [Formats].
	Format string
	// Direction says why the network is directed, or why it is not.
	Direction string
	// Notes tell of all that was assumed, merged or dropped.
	Notes []string
}

// Error is a fault in a file, or in the options for reading it.
type Error struct {
	File string
	// Line counts from 1; it is 0 if the fault lies on no one line.
	Line int
	// Cause says what is wrong and what to do.
	Cause string

	wrapped error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.File + ": " + e.Cause
	}
	return fmt.Sprintf("%s: line %d: %s", e.File, e.Line, e.Cause)
}

// Unwrap returns the cause as an error. It holds an [*option.Error] if the cause
// names fields of [Options].
func (e *Error) Unwrap() error { return e.wrapped }

func newError(file string, line int, cause error) *Error {
	return &Error{File: file, Line: line, Cause: cause.Error(), wrapped: cause}
}

// inFile makes an *Error of err, unless it is one already.
func inFile(name string, err error) error {
	var (
		whole  *Error
		placed *text.Error
		path   *fs.PathError
	)
	switch {
	case err == nil || errors.As(err, &whole):
		return err
	case errors.As(err, &placed):
		return newError(name, placed.Line, placed.Cause)
	case errors.As(err, &path):
		return newError(name, 0, fmt.Errorf("cannot be read: %w; check the path", path.Err))
	}
	return newError(name, 0, err)
}

// Read imports the networks in a file. Every error is an [*Error].
func Read(path string, o Options) (*File, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	defer f.Close()
	return ReadFrom(f, path, o)
}

// ReadFrom imports the networks in a stream; name stands for it in errors.
func ReadFrom(r io.Reader, name string, options Options) (*File, error) {
	if err := options.Validate(); err != nil {
		return nil, inFile(name, err)
	}
	digest := sha256.New()
	b, r := unpack.NewBudget(io.TeeReader(r, digest))
	o := options.forReaders(b)
	parts, err := readSource(r, name, o, 0)
	if err == nil {
		_, err = io.Copy(io.Discard, r)
	}
	if err == nil {
		parts, err = choose(parts, o.Network)
	}
	if err == nil {
		settleMatrices(parts, o)
	}
	if err == nil && o.NetworksAsLayers {
		parts, err = stack(parts, o)
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	file := &File{Checksum: "sha256:" + hex.EncodeToString(digest.Sum(nil))}
	var copies draft.Copies
	for _, p := range parts {
		copies.Allow(p.Len())
	}
	for at, p := range parts {
		result, err := p.build(name, o)
		if err != nil && p.Part != "" {
			err = inFile(name+", network "+text.Quote(p.Part), err)
			return nil, offerOthers(err, p.choice(), slices.Delete(parts, at, at+1))
		}
		if err != nil {
			return nil, inFile(name, err)
		}
		if !copies.Admit(result.Network) {
			return nil, inFile(name, option.Errorf("its %d networks repeat the same nodes beyond the limit; make them layers with {Options.NetworksAsLayers}, or take one at a time, as with %s %s", len(parts), p.choice(), text.Quote(parts[0].Part)))
		}
		file.Networks = append(file.Networks, result)
	}
	return file, nil
}

// part is one network of a file, as far as its reader takes it.
type part struct {
	*draft.Draft
	// nodeTables lay beside the network in its archive or workbook.
	nodeTables []namedSideFile
}

// choice returns the option that picks a part like this one.
func (p part) choice() option.Phrase {
	if p.Format == settings.Workbook {
		return "{Options.Sheet}"
	}
	return "{Options.Network}"
}

// choose gives the parts different names and keeps the wanted one, or all.
func choose(parts []part, wanted string) ([]part, error) {
	names, taken := make([]string, len(parts)), map[string]bool{}
	for at, p := range parts {
		p.Part = text.Trim(p.Part)
		if p.Part == "" {
			p.Part = strconv.Itoa(at + 1)
		}
		for taken[p.Part] {
			p.Part += "-" + strconv.Itoa(at+1)
		}
		names[at], taken[p.Part] = p.Part, true
	}
	if len(parts) == 1 {
		parts[0].Part = ""
	}
	if wanted == "" {
		return parts, nil
	}
	at := slices.Index(names, wanted)
	if at < 0 {
		at = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) })
	}
	if number, ok := text.Digits(wanted); at < 0 && ok && number <= len(parts) {
		at = number - 1
	}
	if at < 0 {
		return nil, option.Errorf("no network here is called %s; give {Options.Network} one of %s, or its number", text.Quote(wanted), text.List(names))
	}
	return parts[at : at+1], nil
}

func draftsOf(parts []part) []*draft.Draft {
	drafts := make([]*draft.Draft, len(parts))
	for at, p := range parts {
		drafts[at] = p.Draft
	}
	return drafts
}

func settleMatrices(parts []part, o *settings.Options) {
	direction := o.Rules().Direction
	if o.MissingRows != "" && direction == draft.Unstated {
		direction = draft.Directed // only then does a row have pairs of its own
	}
	draft.SettleMatrices(draftsOf(parts), direction, o.NetworksAsLayers)
}

// stack makes the parts the layers of one.
func stack(parts []part, o *settings.Options) ([]part, error) {
	if len(parts) == 1 {
		parts[0].Notef("the file holds one network, so --networks-as-layers changed nothing")
		return parts, nil
	}
	whole := part{Draft: o.NewDraft(), nodeTables: parts[0].nodeTables}
	return []part{whole}, whole.Stack(draftsOf(parts))
}

func (p part) build(file string, o *settings.Options) (Result, error) {
	if o.LayerName() != "" && p.Layers == draft.NoLayers && p.Len() > 0 {
		return Result{}, option.Errorf("the edges of the format %s have no column for {Options.Layer}; leave it out, or make layers of a file's several networks with {Options.NetworksAsLayers}", p.Format)
	}
	p.CopyNodes()
	for _, t := range p.nodeTables {
		p.Notef("the %s describes the nodes", t.name)
		if err := sidefile.AddNodes(p.Draft, t.File, o.DecimalMark()); err != nil {
			return Result{}, inFile(file+", "+t.name, err)
		}
	}
	if o.Nodes != "" {
		if err := addNodeFile(p.Draft, o); err != nil {
			return Result{}, err
		}
	}
	net, direction, err := p.Build(o.Rules())
	if err == nil && (o.Missing != "" || o.MissingRows != "") {
		err = hideUnobserved(p.Draft, net, o)
	}
	if err == nil && o.Layer != "" && o.LayerName() == "" {
		net = net.WithoutLayers()
	}
	if err == nil {
		net, err = filter(net, p.Draft, o)
	}
	return Result{Part: p.Part, Network: net, Format: p.Format, Direction: direction, Notes: p.Notes}, err
}
