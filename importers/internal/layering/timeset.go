package layering

import (
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// emptyTimeset is what Gephi writes for an edge without a time.
const emptyTimeset = "<empty>"

// IsTimeset knows the way in which Gephi writes an edge's times: <[2019.0, 2020.0]>.
func IsTimeset(value string) bool {
	return value == emptyTimeset || (strings.HasPrefix(value, "<[") || strings.HasPrefix(value, "<(")) && strings.HasSuffix(value, ">")
}

// TimesIn returns the times of a timeset, and any other value as it is.
func TimesIn(value string) []string {
	switch {
	case value == emptyTimeset:
		return []string{""}
	case !IsTimeset(value):
		return []string{value}
	}
	return text.Mapped(strings.Split(strings.Trim(value, "<>[]()"), ","), text.Trim)
}

// RefuseIntervals stops at timesets that give an edge's start and end. Gephi
// writes those in the same way, but always in twos, and several with semicolons.
func RefuseIntervals(timesets []Value) error {
	at := slices.IndexFunc(timesets, func(v Value) bool { return strings.ContainsAny(v.Text, ";()") })
	if at < 0 && !slices.ContainsFunc(timesets, func(v Value) bool { return v.Text != emptyTimeset && len(TimesIn(v.Text)) != 2 }) {
		at = slices.IndexFunc(timesets, func(v Value) bool { return v.Text != emptyTimeset })
	}
	if at < 0 {
		return nil
	}
	return text.Errorf(timesets[at].Line, "%s looks like one of Gephi's intervals, from a start to an end, and a layer takes single times; "+
		"give {Options.Layer} a column with one time on each line, such as the start", text.Quote(timesets[at].Text))
}
