package settings

import (
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/agenthub-go/agenthub/domain/identity"
)

const shortestKey = 32

var hostName = regexp.MustCompile(`^[\w.-]+$`)

type parser[T any] func(text string) (T, error)

func into[T any](target *T, parse parser[T]) func(string) error {
	return func(text string) (err error) {
		*target, err = parse(text)
		return err
	}
}

func text(value string) (string, error) { return value, nil }

func number(least, most int) parser[int] {
	return func(text string) (int, error) {
		value, err := strconv.Atoi(text)
		if err != nil || value < least || value > most {
			return 0, fmt.Errorf("must be a whole number from %d to %d", least, most)
		}
		return value, nil
	}
}

func boolean(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "1", "on", "yes":
		return true, nil
	case "false", "0", "off", "no":
		return false, nil
	default:
		return false, errors.New("must be true or false")
	}
}

func switchedOff(text string) (bool, error) {
	on, err := boolean(text)
	if err != nil {
		return false, errors.New("must be on or off")
	}
	return !on, nil
}

// span reads Go's durations, and whole days such as 90d.
func span(least time.Duration) parser[time.Duration] {
	return func(text string) (time.Duration, error) {
		value, err := time.ParseDuration(text)
		if digits, ok := strings.CutSuffix(text, "d"); ok {
			var days uint64
			days, err = strconv.ParseUint(digits, 10, 16)
			value = time.Duration(days) * 24 * time.Hour
		}
		if err != nil || value < least {
			return 0, fmt.Errorf("must be a duration of at least %s with its unit, such as 30s, 15m, 1h or 90d", least)
		}
		return value, nil
	}
}

func oneOf[T ~string](choices ...T) parser[T] {
	return func(text string) (T, error) {
		names := make([]string, len(choices))
		for i, choice := range choices {
			if names[i] = string(choice); strings.EqualFold(text, names[i]) {
				return choice, nil
			}
		}
		return "", errors.New("must be one of: " + strings.Join(names, ", "))
	}
}

func list[T any](parse parser[T]) parser[[]T] {
	return func(text string) (values []T, err error) {
		for i, item := range strings.FieldsFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) }) {
			value, err := parse(item)
			if err != nil {
				return nil, fmt.Errorf("entry %d %w", i+1, err)
			}
			values = append(values, value)
		}
		return values, nil
	}
}

func network(text string) (netip.Prefix, error) {
	if address, err := netip.ParseAddr(text); err == nil {
		return address.Unmap().Prefix(address.Unmap().BitLen())
	}
	prefix, err := netip.ParsePrefix(text)
	if err != nil {
		return prefix, errors.New("must be an IP address or a CIDR such as 10.0.0.0/8")
	}
	return prefix.Masked(), nil
}

func host(text string) (string, error) {
	text = strings.Trim(text, "[]")
	if _, err := netip.ParseAddr(text); err != nil && !hostName.MatchString(text) {
		return "", errors.New("must be an IP address or a host name, without a port")
	}
	return text, nil
}

func baseURL(text string) (string, error) {
	parsed, err := url.Parse(text)
	if err != nil || (parsed.Scheme != "http" && parsed.Scheme != "https") || parsed.Host == "" || parsed.User != nil || strings.ContainsAny(text, "?#") {
		return "", errors.New("must be an http or https URL such as https://hub.example.com, without a user, query or fragment")
	}
	return strings.TrimRight(parsed.String(), "/"), nil
}

func origin(text string) (string, error) {
	if text == "*" {
		return text, nil
	}
	base, err := baseURL(text)
	if err != nil || strings.Count(base, "/") != 2 {
		return "", errors.New("must be * or an origin such as https://app.example.com")
	}
	return base, nil
}

func key(text string) (string, error) {
	if utf8.RuneCountInString(text) < shortestKey {
		return "", fmt.Errorf("must have at least %d characters; `openssl rand -hex 32` makes one", shortestKey)
	}
	return text, nil
}

func apiToken(text string) (string, error) {
	if _, ok := identity.APITokenPrefix(text); !ok {
		return "", errors.New("must have the form ah_live_<4 letters or digits>_<32 to 256 base64url characters>")
	}
	return text, nil
}

func logLevel(text string) (level slog.Level, err error) {
	if level.UnmarshalText([]byte(text)) != nil {
		return level, errors.New("must be one of: debug, info, warn, error")
	}
	return level, nil
}

// encodedURL has an @ only after its user and password, or in a query's values.
var encodedURL = regexp.MustCompile(`^([^@/?#]*@)?[^@?]*(\?(\w+=[^&]*&?)*|\?[^@]*)?$`)

// databaseURL refuses a password with characters that would end it early. Its rest would be taken for the host, and shown in errors.
func databaseURL(text string) (string, error) {
	if scheme, rest, _ := strings.Cut(text, "://"); strings.HasPrefix(scheme, "postgres") && !encodedURL.MatchString(rest) {
		return "", errors.New("has a special character in its user or password; percent-encode it, such as @ as %40, / as %2F, ? as %3F and # as %23")
	}
	return text, nil
}
