package layering

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// axis places values on a line.
type axis struct {
	// at is NaN for a value that is missing.
	at []float64
	// dated says that the places are Unix times, and clockOnly that they have no day.
	dated, clockOnly bool
	notes            []string
}

func missing(v Value) bool { return v.Text == "" || text.Absent([]byte(v.Text)) }

// readAxis reads values that are all numbers or all dates.
func readAxis(values []Value, r Rules) (axis, error) {
	a := axis{at: slices.Repeat([]float64{math.NaN()}, len(values))}
	first := slices.IndexFunc(values, func(v Value) bool { return !missing(v) })
	if first < 0 {
		return a, option.Errorf("no edge has a value for {Options.Layer}; choose another")
	}
	if !text.Numeric(values[first].Text) {
		return a, a.readDates(values, r)
	}
	for i, v := range values {
		if whole, err := strconv.ParseInt(v.Text, 10, 64); err == nil {
			a.at[i] = float64(whole) // the quick way, for millions of Unix times
			continue
		}
		if missing(v) {
			continue
		}
		if !text.Numeric(v.Text) {
			return a, text.Errorf(v.Line, "%s is not a number, though %s is; correct it, or leave out {Options.LayerWidth} for a layer of each value", text.Quote(v.Text), text.Quote(values[first].Text))
		}
		x, err := text.Number([]byte(v.Text), r.Decimal)
		if err != nil {
			return a, text.At(v.Line, err)
		}
		a.at[i] = x
	}
	return a, nil
}

func (a *axis) readDates(values []Value, r Rules) error {
	dates, first := make([]date, len(values)), -1
	for i, v := range values {
		if missing(v) {
			continue
		}
		if first < 0 {
			first = i
		}
		d, ok := parseDate(v.Text)
		dates[i] = d
		if !ok || d.clockOnly != dates[first].clockOnly {
			return notADate(v)
		}
	}
	a.dated, a.clockOnly = true, dates[first].clockOnly
	order, err := a.dateOrder(values, dates, r.DateOrder)
	if err != nil {
		return err
	}
	for i, d := range dates {
		if missing(values[i]) {
			continue
		}
		seconds, ok := d.seconds(order)
		if !ok {
			return notADate(values[i])
		}
		a.at[i] = seconds
	}
	if at := slices.IndexFunc(dates, func(d date) bool { return d.shortYear && d.year < 2000 }); at >= 0 {
		a.notes = append(a.notes, fmt.Sprintf("years of two digits were read as %d to %d, so %s lies in %d", firstShortYear, firstShortYear+99, text.Quote(values[at].Text), dates[at].year))
	}
	a.settleZones(dates, r.Width)
	return nil
}

func (a *axis) known(value int) bool { return !math.IsNaN(a.at[value]) }

func notADate(v Value) error {
	return text.Errorf(v.Line, "%s is no number, and no date like the others; write it as 2024-01-31 or 2024-01-31 14:30, with any zone as +05:30, or leave out {Options.LayerWidth} for a layer of each value", text.Quote(v.Text))
}

// dateOrder finds the first date that can be read in only one order.
func (a *axis) dateOrder(values []Value, dates []date, given string) (string, error) {
	doubtful := slices.IndexFunc(dates, func(d date) bool { return d.swappable && d.day != d.month })
	if given != "" || doubtful < 0 {
		return given, nil
	}
	for i, d := range dates {
		switch {
		case d.swappable && d.day > 12 && d.points:
			return DayFirst, nil
		case d.swappable && d.day > 12:
			a.notes = append(a.notes, "dates were read with the day first, as "+text.Quote(values[i].Text)+" shows")
			return DayFirst, nil
		case d.swappable && d.month > 12:
			a.notes = append(a.notes, "dates were read with the month first, as "+text.Quote(values[i].Text)+" shows")
			return MonthFirst, nil
		}
	}
	if !slices.ContainsFunc(dates, func(d date) bool { return d.swappable && !d.points }) {
		return DayFirst, nil // as nearly all who write points have it
	}
	v := values[doubtful]
	return "", text.Errorf(v.Line, "%s may have its day or its month first, and no other date tells; say which with {Options.DateOrder} dmy or {Options.DateOrder} mdy", text.Quote(v.Text))
}

// numberedTime is a way to write a time as a number.
type numberedTime struct {
	name string
	// The numbers lie in this range, and are not used with shorter stretches than
	// finest seconds, under which they could as well be seconds from some start.
	least, most, finest float64
	seconds             func(x float64) (float64, bool)
}

func numberedTimes() []numberedTime {
	spelled := func(layout string) func(float64) (float64, bool) {
		return func(x float64) (float64, bool) {
			t, err := time.Parse(layout, spellNumber(x))
			return float64(t.Unix()), err == nil
		}
	}
	scaled := func(perSecond float64) func(float64) (float64, bool) {
		return func(x float64) (float64, bool) { return x / perSecond, true }
	}
	const spreadsheetEpoch = 25569 // 1 January 1970
	return []numberedTime{
		{"years", 1000, 2999, 28 * day, spelled("2006")},
		// These are R's days from 1980 to 2040. A spreadsheet's would all lie before 1970.
		{"days since 1970, as R counts them", 3652, spreadsheetEpoch, day, func(x float64) (float64, bool) { return x * day, true }},
		{"a spreadsheet's days", 10_000, 80_000, day, func(x float64) (float64, bool) { return (x - spreadsheetEpoch) * day, true }},
		{"years and months", 1000_01, 2100_12, 28 * day, spelled("200601")},
		{"years and days of the year", 1900_001, 2100_366, day, spelled("2006002")},
		{"dates", 1000_01_01, 2999_12_31, 0, spelled("20060102")},
		{"dates and hours", 1900_01_01_00, 2100_01_01_00, 0, spelled("2006010215")},
		{"dates and times", 1900_01_01_0000, 2100_01_01_0000, 0, spelled("200601021504")},
		{"dates and times", 1900_01_01_000000, 2100_01_01_000000, 0, spelled("20060102150405")},
		{"dates and times with milliseconds", 1900_01_01_000000_000, 2100_01_01_000000_000, 1, func(x float64) (float64, bool) { return spelled("20060102150405")(math.Floor(x / 1000)) }},
		{"Unix times in seconds", 1e8, 1e10, 0, scaled(1)},
		{"Unix times in milliseconds", 1e11, 1e13, 0, scaled(1e3)},
		{"Unix times in microseconds", 1e14, 1e16, 0, scaled(1e6)},
		{"Unix times in nanoseconds", 1e17, 1e19, 0, scaled(1e9)},
	}
}

// suit makes the places and a width of one kind, or says why it cannot.
func (a *axis) suit(w Width) error {
	switch {
	case a.dated && w.plain > 0:
		return option.Errorf("the values are times, so {Options.LayerWidth} needs a unit, as in %[1]vh, %[1]vd, %[1]vmo or %[1]vy", w.plain)
	case a.dated || w.plain > 0:
		return nil
	}
	length := cmp.Or(w.seconds, float64(w.months)*28*day)
	for _, kind := range numberedTimes() {
		if length >= kind.finest && a.convert(kind) {
			a.dated, a.notes = true, append(a.notes, "the layers' numbers were read as "+kind.name)
			return nil
		}
	}
	if w.months > 0 {
		return option.Errorf("the values are numbers that name no date; give {Options.LayerWidth} as a number, in their own unit")
	}
	a.notes = append(a.notes, "the layers' numbers were read as seconds; for another unit, give --layer-width as a number in that unit")
	return nil
}

// convert turns the places into Unix times, if all are of a kind.
func (a *axis) convert(kind numberedTime) bool {
	var times []float64
	for _, x := range a.at {
		seconds, ok := kind.seconds(x)
		switch {
		case math.IsNaN(x):
			seconds = x
		case !ok || x < kind.least || x > kind.most:
			return false
		}
		times = append(times, seconds)
	}
	a.at = times
	return true
}
