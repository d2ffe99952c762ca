package input

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// text reads a JSON string. One without escapes is returned in place.
func (d *decoder) text(at *fieldPath) []byte {
	d.pos++
	text := d.readUnescaped()
	for !d.consume(`"`) {
		switch {
		case d.pos == len(d.data):
			d.syntaxError("a closing quote")
			return text
		case d.consume(`\`):
			text = append(utf8.AppendRune(text, d.escape(at)), d.readUnescaped()...)
		case d.data[d.pos] == 0:
			d.stop(at, reasonNUL)
		default:
			d.stop(at, `is not valid JSON: escape line breaks and other control characters, as in \n`)
		}
	}
	if !utf8.Valid(text) {
		d.problems.report(at, reasonBadBytes)
	}
	return text
}

// readUnescaped reads up to the next quote, backslash or control character. The result has no spare
// capacity, so appending to it makes a copy and does not change the input.
func (d *decoder) readUnescaped() []byte {
	rest := d.data[d.pos:]
	length := 0
	for length < len(rest) && rest[length] >= ' ' && rest[length] != '"' && rest[length] != '\\' {
		length++
	}
	d.pos += length
	return rest[:length:length]
}

// escape reads what follows a backslash.
func (d *decoder) escape(at *fieldPath) rune {
	const letters, meanings = `"\/bfnrt`, "\"\\/\b\f\n\r\t"
	if d.pos < len(d.data) {
		if i := strings.IndexByte(letters, d.data[d.pos]); i >= 0 {
			d.pos++
			return rune(meanings[i])
		}
	}
	char, ok := d.codeUnit("u")
	switch {
	case !ok:
		d.stop(at, `is not valid JSON: it has an unknown escape; write a backslash as \\`)
	case char == 0:
		d.problems.report(at, reasonNUL)
	case utf16.IsSurrogate(char):
		low, _ := d.codeUnit(`\u`)
		if char = utf16.DecodeRune(char, low); char == utf8.RuneError {
			d.problems.report(at, reasonSurrogate)
		}
	}
	return char
}

// codeUnit consumes the prefix and four hexadecimal digits, or nothing.
func (d *decoder) codeUnit(prefix string) (rune, bool) {
	const digits = 4
	start := d.pos
	if d.consume(prefix) && len(d.data)-d.pos >= digits {
		if unit, err := strconv.ParseUint(string(d.data[d.pos:d.pos+digits]), 16, 16); err == nil {
			d.pos += digits
			return rune(unit), true
		}
	}
	d.pos = start
	return 0, false
}
