package layering

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// The orders of a date's numbers where the year comes last.
const (
	DayFirst   = "dmy"
	MonthFirst = "mdy"
)

// date is a date or a time of day, as it is written.
type date struct {
	year, month, day int
	// swappable says that the day, taken to come first, may be the month.
	swappable bool
	// points says that they divide the numbers, and shortYear that it has two digits.
	points, shortYear bool
	clockOnly         bool
	// clock is the seconds since midnight, and offset those east of Greenwich.
	clock  float64
	offset int
	// hasOffset says that it was written in numbers.
	hasOffset bool
}

// seconds returns the date's Unix time as if it were in UTC, or false if the
// calendar has no such day.
func (d date) seconds(order string) (float64, bool) {
	if d.clockOnly {
		return d.clock, true
	}
	if d.swappable && order == MonthFirst {
		d.day, d.month = d.month, d.day
	}
	t := time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
	return float64(t.Unix()) + d.clock, int(t.Month()) == d.month && t.Day() == d.day
}

var clockPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:^|[T\s,_])(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\b\.?)?\s*(?:Z\b|UTC|GMT)?\s*(?:([+-])(\d\d?):?(\d\d)?\b)?`)
})

// compactPattern matches ISO's basic form, as in 20240131T1430.
var compactPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(\d{8}[T ])(\d\d)(\d\d)(\d\d)?(\D.*)?$`)
})

// parseDate reads the ways in which people and programs write dates.
func parseDate(written string) (d date, ok bool) {
	if d, ok := parseISO(written); ok {
		return d, true
	}
	written = strings.Map(plainSpace, written)
	if at := compactPattern().FindStringSubmatch(written); at != nil {
		written = at[1] + at[2] + ":" + at[3] + ":" + cmp.Or(at[4], "00") + at[5]
	}
	if at := clockPattern().FindStringSubmatch(written); at != nil {
		if !d.setClock(at[1:]) {
			return d, false
		}
		written = strings.Replace(written, at[0], " ", 1)
		if d.hasOffset && strings.HasSuffix(written, ")") {
			written, _, _ = strings.Cut(written, " (") // JavaScript spells out the zone there
		}
		d.clockOnly = text.Trim(written) == ""
		if d.clockOnly {
			return d, true
		}
	}
	return d, d.setDay(written)
}

// plainSpace replaces the narrow and unbreakable spaces that stand before PM.
func plainSpace(r rune) rune {
	if text.Blank(r) {
		return ' '
	}
	return r
}

// parseISO is the quick way for the most usual forms.
func parseISO(written string) (d date, ok bool) {
	layout := time.RFC3339
	if len(written) == len(time.DateOnly) {
		layout = time.DateOnly
	} else if len(written) > len(time.DateOnly) && written[len(time.DateOnly)] == ' ' {
		layout = time.DateTime
	}
	t, err := time.Parse(layout, written)
	d = date{year: t.Year(), month: int(t.Month()), day: t.Day()}
	d.clock = float64(t.Hour()*hour+t.Minute()*minute+t.Second()) + float64(t.Nanosecond())/1e9
	_, d.offset = t.Zone()
	return d, err == nil
}

// setClock takes the groups of clockPattern.
func (d *date) setClock(groups []string) bool {
	number := func(at int) int {
		n, _ := text.Digits(groups[at])
		return n
	}
	hours, minutes := number(0), number(1)
	seconds, _ := strconv.ParseFloat(strings.Replace(groups[2], ",", ".", 1), 64) // none is 0
	switch strings.ToLower(groups[3]) {
	case "a":
		hours %= 12
	case "p":
		hours = hours%12 + 12
	}
	d.clock = float64(hours*hour+minutes*minute) + seconds
	d.offset, d.hasOffset = number(5)*hour+number(6)*minute, groups[4] != ""
	if groups[4] == "-" {
		d.offset = -d.offset
	}
	return d.clock <= day && minutes < 60 && seconds < 61
}

// monthNames begin the months' names in English, German, French, Spanish,
// Italian, Portuguese and Dutch.
var monthNames = [12]string{
	"jan ene gen jän", "feb fév fev", "mar mär mrz maa mrt", "apr avr abr", "may mai mag mei", "jun juin giu",
	"jul juil lug", "aug aoû ago", "sep set", "oct okt ott out", "nov", "dec dez déc dic",
}

// idleWords say nothing that the rest of a date does not.
const idleWords = "mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday " +
	"st nd rd th er of at de 年 月 日 년 월 일"

func monthNamed(word string) int {
	return 1 + slices.IndexFunc(monthNames[:], func(starts string) bool {
		return slices.ContainsFunc(strings.Fields(starts), func(start string) bool { return strings.HasPrefix(word, start) })
	})
}

func (d *date) setDay(written string) bool {
	numbers := strings.FieldsFunc(written, func(r rune) bool { return r < '0' || r > '9' })
	words := strings.FieldsFunc(strings.ToLower(written), func(r rune) bool { return !unicode.IsLetter(r) })
	words = slices.DeleteFunc(d.takeZone(words), func(word string) bool { return text.Among(word, idleWords) })
	if len(numbers) == 1 && len(numbers[0]) == len("20060102") && len(words) == 0 {
		numbers = []string{numbers[0][:4], numbers[0][4:6], numbers[0][6:]}
	}
	if len(numbers) == 3 && len(numbers[0]) == len("2006") && slices.Equal(words, []string{"w"}) {
		week, _ := text.Digits(numbers[1])
		weekday, _ := text.Digits(numbers[2])
		return d.setYear(numbers[0], true) && d.setWeek(week, weekday)
	}
	if len(words) > 1 || len(numbers) == 0 || len(numbers)+len(words) > 3 || len(numbers)+len(words) < 2 {
		return false
	}
	yearFirst := len(numbers[0]) == len("2006")
	if !yearFirst {
		slices.Reverse(numbers)
	}
	if !d.setYear(numbers[0], len(numbers)+len(words) == 3) {
		return false
	}
	rest := []int{1, 1}
	for at, number := range numbers[1:] {
		rest[at], _ = text.Digits(number)
	}
	switch {
	case len(words) == 0 && len(numbers) == 2 && len(numbers[1]) == len("366"):
		return d.setDayOfYear(rest[0])
	case len(words) == 0:
		d.month, d.day = rest[0], rest[1]
		d.swappable, d.points = !yearFirst && len(numbers) == 3, strings.Count(written, ".") >= 2
	case words[0] == "q":
		d.month, d.day = 3*rest[0]-2, 1
	case words[0] == "w":
		return d.setWeek(rest[0], 1)
	default:
		d.month, d.day = monthNamed(words[0]), rest[0]
	}
	return d.month > 0
}

// firstShortYear is the earliest that two digits stand for, as in a spreadsheet.
const firstShortYear = 1930

// setYear takes two digits only in a date that has all its parts.
func (d *date) setYear(digits string, whole bool) bool {
	d.year, _ = text.Digits(digits)
	d.shortYear = len(digits) == 2
	if d.shortYear {
		d.year = firstShortYear + (d.year+100-firstShortYear%100)%100
	}
	return len(digits) == 4 || len(digits) == 2 && whole
}

// setDayOfYear takes the 32 of 2024-032.
func (d *date) setDayOfYear(number int) bool {
	t := time.Date(d.year, time.January, number, 0, 0, 0, 0, time.UTC)
	d.month, d.day = int(t.Month()), t.Day()
	return t.Year() == d.year
}

// setWeek takes a day of an ISO week, where Monday is 1. The first week is that of 4 January.
func (d *date) setWeek(number, weekday int) bool {
	fourth := time.Date(d.year, time.January, 4, 0, 0, 0, 0, time.UTC)
	t := fourth.AddDate(0, 0, 7*(number-1)+weekday-1-int(fourth.Weekday()+6)%7)
	d.year, d.month, d.day = t.Year(), int(t.Month()), t.Day()
	return number >= 1 && number <= 53 && weekday >= 1 && weekday <= 7
}

// IsDate reports whether text is a date or a time of day, and no plain number.
func IsDate(written string) bool {
	d, ok := parseDate(written)
	_, dayFirst := d.seconds(DayFirst)
	_, monthFirst := d.seconds(MonthFirst)
	return ok && (dayFirst || monthFirst) && !text.Numeric(written)
}
