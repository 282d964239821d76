package draft

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// UnguardFormulas labels the nodes without the apostrophes that guard formulas.
func UnguardFormulas(d *Draft) {
	count := 0
	for i, id := range d.IDs {
		if name := text.Unguarded(id); name != id {
			d.SetLabel(int32(i), name)
			count++
		}
	}
	if count > 0 {
		d.Notef("%s lost the leading apostrophe that guards a formula in a spreadsheet", text.Count(count, "name"))
	}
}

// JoinWholeNumbers makes 2 and 2.0 one node, as a data frame means them: if all
// names are whole numbers, or if one column was written as floats throughout.
func JoinWholeNumbers(d *Draft, floatColumn bool) {
	var integers, floats bool
	for _, id := range d.IDs {
		switch {
		case text.IsInteger(id):
			integers = true
		case text.IsWholeFloat(id):
			floats = true
		case !floatColumn:
			joinExponents(d)
			return
		}
	}
	if integers && floats {
		d.JoinSpellings(text.Whole)
	}
}

// joinExponents makes one node of 100000 and R's 1e+05, even among words.
func joinExponents(d *Draft) {
	spelling := func(id string) string {
		if strings.Contains(id, "e+") {
			if _, found := d.Find(text.Whole(id)); found {
				return text.Whole(id)
			}
		}
		return id
	}
	if slices.ContainsFunc(d.IDs, func(id string) bool { return spelling(id) != id }) {
		d.JoinSpellings(spelling)
	}
}

// NoteSlips looks for slips of the keyboard. It spares networks so large that
// nobody typed them.
func NoteSlips(d *Draft) {
	const typed = 20_000
	if len(d.IDs) <= typed && d.Column == nil {
		noteTwins(d)
		noteLists(d)
		if _, found := d.Find("NA"); found {
			d.Notef("NA was read as a node's name; if it marks a missing value, delete those lines")
		}
	}
}

// noteTwins points out names that are likely to be one node spelled in two ways.
func noteTwins(d *Draft) {
	first := map[string]string{}
	for _, id := range d.IDs {
		if _, plain := text.Digits(id); plain {
			continue
		}
		likeness := likenessOf(id)
		twin, found := first[likeness]
		if whole, isFloat := strings.CutSuffix(id, ".0"); isFloat && !found {
			_, found = d.Find(whole)
			twin = whole
		}
		if found {
			d.Notef("names are text, so %s and %s are different nodes; if they are one, spell them alike", text.Quote(twin), text.Quote(id))
			return
		}
		first[likeness] = id
	}
}

// likenessOf is equal for names that differ only in letter case, in how Unicode
// spells them, or by a final stop.
func likenessOf(name string) string {
	return strings.TrimSuffix(strings.ToLower(norm.NFKC.String(name)), ".")
}

// noteTwinLayers points out one that is likely to be spelled in two ways.
func (d *Draft) noteTwinLayers(layers []network.Layer) {
	first := map[string]string{}
	for _, layer := range layers {
		if twin, found := first[likenessOf(layer.Name)]; found {
			d.Notef("%s and %s are different layers; if they are one, spell them alike", text.Quote(twin), text.Quote(layer.Name))
			return
		}
		first[likenessOf(layer.Name)] = layer.Name
	}
}

// noteLists points out a name that is a list of other nodes' names, as the
// answers of a survey often are.
func noteLists(d *Draft) {
	unknown := func(name string) bool {
		_, found := d.Find(text.Trim(name))
		return !found
	}
	for _, id := range d.IDs {
		names := strings.FieldsFunc(id, func(r rune) bool { return r == ',' || r == ';' })
		if len(names) > 1 && !slices.ContainsFunc(names, unknown) {
			d.Notef("%s was read as one node, though it lists others; give each pair a line of its own, or each name a cell and use --input-format adjlist", text.Quote(id))
			return
		}
	}
}
