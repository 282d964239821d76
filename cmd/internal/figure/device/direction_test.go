package device

import (
	"strings"
	"testing"
)

func TestHebrewRunsFromRightToLeft(t *testing.T) {
	// Capitals stand for Hebrew letters, as in the Unicode standard's examples.
	hebrew := func(s string) string {
		return strings.Map(func(r rune) rune {
			if r >= 'A' && r <= 'Z' {
				return 'א' + r - 'A'
			}
			return r
		}, s)
	}
	for written, want := range map[string]string{
		"plain (12)":       "plain (12)",
		"ABC DEF":          "FED CBA",
		"ABC…":             "…CBA",
		"ABC 12":           "12 CBA",
		"3 ABC (45)":       "(45) CBA 3",
		"ABC xyz DEF":      "FED xyz CBA",
		"xyz ABC DEF uvw":  "xyz FED CBA uvw",
		"xyz ABC 12 DEF u": "xyz FED 12 CBA u",
	} {
		if got := visual(hebrew(written)); got != hebrew(want) {
			t.Errorf("%s is drawn as %+q, want %s", written, got, want)
		}
	}
}
