package layering

import (
	"cmp"
	"slices"
	"time"

	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// zoneNames gives the hours east of Greenwich of the zones that are written by
// name. CST is taken for North America's, and BST for Britain's.
var zoneNames = []struct {
	names string
	hours float64
}{
	{"hst", -10}, {"akst", -9}, {"pst akdt", -8}, {"pdt mst", -7}, {"mdt cst", -6}, {"cdt est", -5}, {"edt ast", -4}, {"adt brt", -3},
	{"utc gmt wet", 0}, {"bst west cet mez", 1}, {"cest mesz eet sast", 2}, {"eest msk", 3},
	{"awst hkt sgt", 8}, {"jst kst", 9}, {"acst", 9.5}, {"aest", 10}, {"acdt", 10.5}, {"aedt", 11}, {"nzst", 12}, {"nzdt", 13},
}

// zoneNamed returns the seconds east of Greenwich of a word in lower case.
func zoneNamed(word string) (offset int, known bool) {
	for _, zone := range zoneNames {
		if text.Among(word, zone.names) {
			return int(zone.hours * hour), true
		}
	}
	return 0, false
}

// zonedTime is a Unix time, and the seconds by which its clock was ahead.
type zonedTime struct {
	at     float64
	offset int
}

// settleZones takes times with different offsets to UTC. If they are one place's
// winter and summer times they stay as its clocks showed them, so that a day
// starts at its own midnight. Stretches of up to an hour are the same either
// way, except that the clocks show one hour twice.
func (a *axis) settleZones(dates []date, w Width) {
	var times []zonedTime
	for i, d := range dates {
		if a.known(i) {
			times = append(times, zonedTime{a.at[i] - float64(d.offset), d.offset})
		}
	}
	if !slices.ContainsFunc(times, func(t zonedTime) bool { return t.offset != times[0].offset }) {
		return
	}
	if (w.seconds > hour || w.months > 0) && !a.clockOnly && oneZone(times) {
		a.notes = append(a.notes, "the times are one zone's across a change of daylight saving, so the stretches follow its clocks")
		return
	}
	for i, d := range dates {
		a.at[i] -= float64(d.offset)
	}
	a.notes = append(a.notes, "the times are in several zones, so all were taken to UTC")
}

// oneZone reports whether times have two offsets an hour apart, which change no
// more often than with the seasons. It sorts the times.
func oneZone(times []zonedTime) bool {
	// shortestSeason is less than any place keeps its summer or its winter time.
	const shortestSeason = 8 * week
	slices.SortFunc(times, func(s, t zonedTime) int { return cmp.Compare(s.at, t.at) })
	previous := 0 // the first time after the last change
	for i := 1; i < len(times); i++ {
		before, after := times[i-1], times[i]
		switch change := after.offset - before.offset; {
		case change == 0:
			continue
		case change != hour && change != -hour, !clocksMayChange(before.at, after.at):
			return false
		case previous > 0 && (after.offset != times[previous-1].offset || after.at-times[previous-1].at < shortestSeason):
			return false
		}
		previous = i
	}
	return true
}

// clocksMayChange reports whether a span of time reaches into spring or autumn.
func clocksMayChange(from, to float64) bool {
	const longestCalm = 123 * day // from May to August
	calm := func(at float64) bool {
		month := timeOf(at).Month()
		return month == time.December || month == time.January || time.May <= month && month <= time.August
	}
	return !calm(from) || !calm(to) || to-from > longestCalm
}

// takeZone removes a zone's name from a date's words. It counts unless the date
// has an offset in numbers.
func (d *date) takeZone(words []string) []string {
	return slices.DeleteFunc(words, func(word string) bool {
		offset, known := zoneNamed(word)
		if known && !d.hasOffset {
			d.offset = offset
		}
		return known
	})
}
