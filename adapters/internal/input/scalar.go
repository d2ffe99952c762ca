package input

import (
	"encoding"
	"errors"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/google/uuid"
)

const reasonOutOfRange = "is out of range"

// scalar is a field type of this package that is read from one string or number.
type scalar interface {
	form() (written shape, expected string)
	parse(text string) (reason string)
}

func setScalar(target reflect.Value, text string) string {
	return target.Addr().Interface().(scalar).parse(text)
}

func setString(target reflect.Value, text string) string {
	target.SetString(text)
	return ""
}

func setUnmarshaled(target reflect.Value, text string) string {
	value := target.Addr().Interface().(encoding.TextUnmarshaler)
	if value.UnmarshalText([]byte(text)) == nil {
		return ""
	}
	if _, isUUID := value.(*uuid.UUID); isUUID {
		return "must be a UUID"
	}
	return "is not valid"
}

func setBool(target reflect.Value, text string) string {
	value, err := strconv.ParseBool(strings.TrimSpace(text))
	if err != nil {
		return "must be true or false"
	}
	target.SetBool(value)
	return ""
}

func setInt(target reflect.Value, text string) string {
	value, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		// Languages with one number type write 5.0 and 1e3.
		const largestExact = 1 << 53
		number, ok := parseNumber(text)
		if !ok || number != math.Trunc(number) {
			return "must be a whole number"
		}
		if math.Abs(number) >= largestExact {
			return reasonOutOfRange
		}
		value = int64(number)
	}
	if target.OverflowInt(value) {
		return reasonOutOfRange
	}
	target.SetInt(value)
	return ""
}

func setFloat(target reflect.Value, text string) string {
	number, ok := parseNumber(text)
	if !ok {
		return "must be a number"
	}
	if math.IsInf(number, 0) || target.OverflowFloat(number) {
		return reasonOutOfRange
	}
	target.SetFloat(number)
	return ""
}

// parseNumber reads decimal notation only: no NaN, Inf or hexadecimal. A number
// too large to hold comes back infinite.
func parseNumber(text string) (float64, bool) {
	text = strings.TrimSpace(text)
	if strings.Trim(text, "0123456789+-.eE") != "" {
		return 0, false
	}
	number, err := strconv.ParseFloat(text, 64)
	return number, (err == nil || errors.Is(err, strconv.ErrRange)) && !strings.ContainsAny(text, "xX_")
}
