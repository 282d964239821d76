package netfile

import (
	"strconv"
	"strings"
)

func (w *writer) gml() {
	columns, value, valued := w.columns(gmlKey, "id", "label", "graphics"), w.valueColumn(), w.valued()
	w.put("graph [\n")
	if w.net.Directed {
		w.put("  directed 1\n")
	} else {
		w.put("  directed 0\n")
	}
	layers := w.layerNames(func(name string) string { return gmlValue(name, textKind) })
	if layers != nil {
		w.put("  multigraph 1\n") // or networkx refuses a repeated pair
	}
	for i, name := range w.net.Names {
		w.put("  node [\n    id ", strconv.Itoa(i), "\n    label ", gmlValue(name, textKind), "\n")
		for _, c := range columns {
			if c.values[i] != "" {
				w.put("    ", c.name, " ", gmlValue(c.values[i], c.kind), "\n")
			}
		}
		w.put("  ]\n")
	}
	for layer, e := range w.edges() {
		w.put("  edge [ source ", strconv.Itoa(int(e.From)), " target ", strconv.Itoa(int(e.To)))
		if valued {
			w.put(" ", value.name, " ", gmlValue(w.value(e.Weight), value.kind))
		}
		if layers != nil {
			w.put(" ", layerColumn.name, " ", layers[layer])
		}
		w.put(" ]\n")
	}
	w.put("]\n")
}

// gmlValue writes a value in GML's 7-bit syntax, where a real number with an
// exponent needs a point.
func gmlValue(value, kind string) string {
	if kind != textKind {
		if !strings.Contains(value, ".") {
			return strings.Replace(strings.ToLower(value), "e", ".0e", 1)
		}
		return value
	}
	out := []byte{'"'}
	for _, r := range value {
		switch {
		case r == '"':
			out = append(out, "&quot;"...)
		case r == '&':
			out = append(out, "&amp;"...)
		case r < ' ' || r > '~' || r == '\\':
			out = append(strconv.AppendInt(append(out, "&#"...), int64(r), 10), ';')
		default:
			out = append(out, byte(r))
		}
	}
	return string(append(out, '"'))
}

// gmlKey respells a name with the letters, digits and underscores of a key.
func gmlKey(name string) string {
	isLetter := func(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }
	key := strings.Map(func(r rune) rune {
		if isLetter(r) || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, name)
	if key == "" || !isLetter(rune(key[0])) {
		return "a" + key
	}
	return key
}
