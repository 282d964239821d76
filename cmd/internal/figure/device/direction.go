package device

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/bidi"
)

func rightToLeft(r rune) bool {
	properties, _ := bidi.LookupRune(r)
	return properties.Class() == bidi.R || properties.Class() == bidi.AL
}

// startsAtRight goes by a line's first letter.
func startsAtRight(line string) bool {
	at := strings.IndexFunc(line, rightToLeft)
	return at >= 0 && !strings.ContainsFunc(line[:at], unicode.IsLetter)
}

// visual returns a line's letters from left to right, by the Unicode bidirectional
// algorithm. A browser does as much for SVG.
func visual(line string) string {
	if !strings.ContainsFunc(line, rightToLeft) {
		return line
	}
	var paragraph bidi.Paragraph
	if _, err := paragraph.SetString(line); err != nil {
		return line
	}
	order, err := paragraph.Order()
	if err != nil {
		return line
	}
	wholly := startsAtRight(line)
	// The runs come in the order of writing. One that carries on a stretch from right to
	// left, as a number after a Hebrew word does, goes before the rest of that stretch.
	var runs []string
	start := 0
	for at := range order.NumRuns() {
		run := order.Run(at)
		switch text := run.String(); {
		case run.Direction() == bidi.RightToLeft:
			runs = slices.Insert(runs, start, bidi.ReverseString(text))
		case wholly, at > 0 && at < order.NumRuns()-1 && !strings.ContainsFunc(text, unicode.IsLetter):
			runs = slices.Insert(runs, start, text)
		default:
			runs = append(runs, text)
			start = len(runs)
		}
	}
	return strings.Join(runs, "")
}
