package guess

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/layering"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// layerWords head a column that tells the kinds of tie apart.
const layerWords = "layer layers layerid layername relation relations relationship type edgetype kind network channel interaction predicate mode " +
	"slice snapshot schicht beziehung typ couche capa relación tipo camada laag слой тип"

// LayersUnder returns the kind of layers that a heading promises.
func LayersUnder(heading string) draft.LayerSource {
	if HasWord(heading, timeWords) {
		return draft.TimeLayers
	}
	return draft.ColumnLayers
}

// findLayer finds the column, or the key in networkx's {...} column, that is to
// give the layers.
func (l *Layout) findLayer(d *draft.Draft, o *settings.Options) (err error) {
	name := o.LayerName()
	if name == "" {
		return nil
	}
	d.Layers = LayersUnder(name)
	if last := l.Width - 1; last >= 2 && strings.HasPrefix(l.sampled(last), "{") && l.hasKey(last, name) {
		l.Layer, l.LayerKey = last, name
		return nil
	}
	if l.Layer, err = l.column("{Options.Layer}", name); err != nil {
		return err
	}
	d.Layers = LayersUnder(l.Heading(l.Layer))
	if values := table.ColumnOf(l.Body, l.Layer); timestamps(values) || years(values) {
		d.Layers = draft.TimeLayers
	}
	return nil
}

// checkLayer refuses a column that was given two meanings.
func (l *Layout) checkLayer() error {
	switch {
	case l.Layer < 0 || l.LayerKey != "":
	case l.Layer == l.Source || l.Layer == l.Target:
		return option.Errorf("{Options.Layer} names a column that holds the edges' ends; choose another, or move them with {Options.Source} and {Options.Target}")
	case l.Layer == l.Weight:
		return option.Errorf("{Options.Layer} and {Options.Weight} name the same column; give two different ones")
	}
	return nil
}

// suggestLayers points to a column that looks like a kind of tie, and to one that
// looks like a time.
func (l *Layout) suggestLayers(d *draft.Draft) {
	var kinds, times bool
	for at := range min(l.Width, mostHeadings) {
		values := slices.DeleteFunc(table.ColumnOf(l.Body, at), func(cell string) bool { return cell == "" || text.Absent([]byte(cell)) })
		if l.taken(at) && at != l.Weight && !slices.Contains(l.EndLayers, at) || len(values) == 0 {
			continue
		}
		heading, word := l.Heading(at), strconv.Itoa(at+1)
		if plainWord(heading) {
			word = heading
		}
		dated := timestamps(values) || years(values) || !slices.ContainsFunc(values, func(cell string) bool { return !layering.IsDate(cell) })
		varies := !l.complete || text.CountDistinct(values) > 1
		switch {
		case !varies:
		case !times && at != l.Weight && (dated || HasWord(heading, timeWords)):
			times = true
			suggestTime(d, "column "+l.Name(at), word)
		case !kinds && !dated && (HasWord(heading, layerWords) || slices.Contains(l.EndLayers, at) || l.Header == nil && l.separatesRepeats(at)):
			kinds = true
			suggestKinds(d, "column "+l.Name(at), word)
		}
	}
	if last := l.Width - 1; strings.HasPrefix(l.sampled(last), "{") {
		keys := slices.DeleteFunc(strings.Fields(layerWords+" "+timeWords), func(key string) bool { return !l.hasKey(last, key) })
		SuggestLayerAttribute(d, keys)
	}
}

// separatesRepeats reports whether pairs recur, each time with another of a
// column's few values.
func (l *Layout) separatesRepeats(column int) bool {
	const fewestRepeats = 5
	pairs, listings := map[[2]string]bool{}, map[[3]string]bool{}
	for _, row := range l.Body {
		source, target := row.Cell(l.Source), row.Cell(l.Target)
		pairs[[2]string{source, target}], listings[[3]string{source, target, row.Cell(column)}] = true, true
	}
	values := text.CountDistinct(table.ColumnOf(l.Body, column))
	return len(listings) == len(l.Body) && len(listings)-len(pairs) >= fewestRepeats && values*fewestRepeats <= len(l.Body)
}

// plainWord reports whether a shell, and an option that takes numbers too, take
// a heading as it is.
func plainWord(heading string) bool {
	odd := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' }
	return heading != "" && !text.Numeric(heading) && !strings.ContainsFunc(heading, odd)
}

// SuggestLayerAttribute points to those of the edges' unused attributes that are
// named like a kind of tie or a time.
func SuggestLayerAttribute(d *draft.Draft, names []string) {
	suggest := func(words string, note func(d *draft.Draft, what, word string)) {
		at := slices.IndexFunc(names, func(name string) bool { return HasWord(name, words) })
		if at < 0 {
			return
		}
		word := names[at]
		if !plainWord(word) {
			word = text.Quote(word)
		}
		note(d, "the edges' attribute "+text.Quote(names[at]), word)
	}
	suggest(layerWords, suggestKinds)
	suggest(timeWords, suggestTime)
}

func suggestKinds(d *draft.Draft, what, word string) {
	d.Notef("%s may tell kinds of tie apart; --layer %s makes a layer of each", what, word)
}

func suggestTime(d *draft.Draft, what, word string) {
	d.Notef("%s looks like a time; --layer %s makes a layer of each value, and --layer-width joins them into stretches", what, word)
}
