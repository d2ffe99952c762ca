package input

import (
	"cmp"
	"regexp"
	"strings"
	"time"
)

// Time is a moment in any RFC 3339 form, held in UTC. It is zero when absent.
type Time struct{ time.Time }

// DayStart is the inclusive lower bound of a filter: a Time, or a bare date
// for the first moment of that UTC day.
type DayStart struct{ time.Time }

// DayEnd is the inclusive upper bound of a filter: a Time, or a bare date for
// the last microsecond of that UTC day.
type DayEnd struct{ time.Time }

// Seconds is a duration written as a number of seconds, fractions too. Its
// validate tags count in seconds.
type Seconds struct{ time.Duration }

// OneOrMany is a list of strings that JSON may also give as one string.
type OneOrMany []string

// Nullable distinguishes an explicit null (Set, with a nil Value) from an absent field. Its
// validate tags apply to Value, and should start with omitnil.
type Nullable[T any] struct {
	Set   bool
	Value *T
}

// The positions of Nullable's fields.
const (
	nullableSet = iota
	nullableValue
)

type nullable interface{ isNullable() }

func (Nullable[T]) isNullable() {}

// ValidatorValue gives the validator the value that the tags are about.
func (n Nullable[T]) ValidatorValue() any { return n.Value }

func (t Time) ValidatorValue() any     { return t.Time }
func (t DayStart) ValidatorValue() any { return t.Time }
func (t DayEnd) ValidatorValue() any   { return t.Time }
func (s Seconds) ValidatorValue() any  { return s.Seconds() }

const (
	expectedTime    = "a time like 2026-05-02T10:00:00Z"
	expectedBound   = "a date like 2026-05-02 or " + expectedTime
	expectedSeconds = "a number of seconds"
)

func (*Time) form() (shape, string)     { return shapeText, expectedTime }
func (*DayStart) form() (shape, string) { return shapeText, expectedBound }
func (*DayEnd) form() (shape, string)   { return shapeText, expectedBound }
func (*Seconds) form() (shape, string)  { return shapeNumber, expectedSeconds }

func (t *Time) parse(text string) (reason string) {
	t.Time, reason = parseTime(text, "", expectedTime)
	return reason
}

func (t *DayStart) parse(text string) (reason string) {
	t.Time, reason = parseTime(text, "T00:00:00Z", expectedBound)
	return reason
}

func (t *DayEnd) parse(text string) (reason string) {
	// PostgreSQL would round a finer fraction up into the next day.
	t.Time, reason = parseTime(text, "T23:59:59.999999Z", expectedBound)
	return reason
}

func (s *Seconds) parse(text string) string {
	const longest = 100 * 365 * 24 * time.Hour
	seconds, ok := parseNumber(text)
	switch {
	case !ok:
		return "must be " + expectedSeconds
	case seconds < 0:
		return "must not be negative"
	case seconds > longest.Seconds():
		return reasonOutOfRange
	}
	s.Duration = time.Duration(seconds * float64(time.Second)).Round(time.Microsecond)
	return ""
}

var (
	datePattern = regexp.MustCompile(`^\d{4}-\d\d-\d\d$`)
	// timePattern is RFC 3339 section 5.6, with the ISO 8601 short forms that
	// leave no doubt, and a space where a query's "+" was not escaped.
	timePattern = regexp.MustCompile(
		`^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(?::(\d\d)([.,]\d+)?)?(Z|([-+ ])([01]\d|2[0-3])(?::?([0-5]\d))?)?$`)
)

// parseTime completes a bare date with clockOfDate, if there is one.
func parseTime(text, clockOfDate, expected string) (time.Time, string) {
	text = strings.ToUpper(strings.TrimSpace(text))
	if datePattern.MatchString(text) {
		if clockOfDate == "" {
			return time.Time{}, "has no time of day or time zone: it must be " + expected
		}
		text += clockOfDate
	}
	parts := timePattern.FindStringSubmatch(text)
	if parts == nil {
		return time.Time{}, "must be " + expected
	}
	date, clock, second, fraction, zone := parts[1], parts[2], cmp.Or(parts[3], "00"), parts[4], parts[5]
	if zone == "" {
		return time.Time{}, "has no time zone: end it with Z or an offset like +02:00"
	}
	if zone != "Z" {
		zone = strings.Replace(parts[6], " ", "+", 1) + parts[7] + ":" + cmp.Or(parts[8], "00")
	}
	var leap time.Duration
	if second == "60" {
		second, leap = "59", time.Second
	}
	moment, err := time.Parse(time.RFC3339, date+"T"+clock+":"+second+fraction+zone)
	if err != nil {
		return time.Time{}, "is not a date and time that exists"
	}
	// Year 1 is Go's zero time, which means absent. Year 10000 cannot be written in RFC 3339.
	if moment = moment.Add(leap).UTC(); moment.Year() <= 1 || moment.Year() > 9999 {
		return time.Time{}, reasonOutOfRange
	}
	return moment, ""
}
