package input

import (
	"bytes"
	"fmt"

	"github.com/agenthub-go/agenthub/domain/fault"
)

const maxDepth = 64

// decoder reads JSON in one pass. The package comment says why it is not a library's.
type decoder struct {
	data  []byte
	pos   int
	depth int
	// problems are errors in single values, after which reading continues.
	problems problems
	// fatal is the error that stopped the reading.
	fatal error
}

// stop ends the reading: every later step finds the end of the data.
func (d *decoder) stop(at *fieldPath, reason string) {
	if d.fatal == nil {
		d.fatal = fault.Field(at.String(), reason)
	}
	d.pos = len(d.data)
}

func (d *decoder) syntaxError(expected string) {
	switch {
	case d.fatal != nil:
	case d.pos == len(d.data):
		d.stop(nil, "is not valid JSON: it ends where "+expected+" should be")
	case d.data[d.pos] == 0:
		d.stop(nil, reasonNUL)
	case d.data[d.pos] == badByte:
		d.stop(nil, reasonBadBytes)
	default:
		d.stop(nil, fmt.Sprintf("is not valid JSON: expected %s at byte %d", expected, d.pos+1))
	}
}

// peek skips white space and returns the next byte, or 0 at the end.
func (d *decoder) peek() byte {
	for ; d.pos < len(d.data); d.pos++ {
		if next := d.data[d.pos]; next != ' ' && next != '\n' && next != '\r' && next != '\t' {
			return next
		}
	}
	return 0
}

// consume consumes text if it comes next.
func (d *decoder) consume(text string) bool {
	found := bytes.HasPrefix(d.data[d.pos:], []byte(text))
	if found {
		d.pos += len(text)
	}
	return found
}

// enter consumes an opening bracket and reports whether an element follows.
func (d *decoder) enter(at *fieldPath, closing byte) bool {
	d.pos++
	if d.depth++; d.depth > maxDepth {
		d.stop(at, fmt.Sprintf("is nested too deeply: JSON nesting is limited to %d levels", maxDepth))
		return false
	}
	return d.peek() != closing || d.more(closing)
}

// more consumes what follows an element and reports whether another comes.
func (d *decoder) more(closing byte) bool {
	switch d.peek() {
	case ',':
		d.pos++
		return true
	case closing:
		d.pos++
		d.depth--
	default:
		d.syntaxError("a comma or " + string(closing))
	}
	return false
}

// key reads a key of the object at the given path, and its colon.
func (d *decoder) key(at *fieldPath) []byte {
	if d.peek() != '"' {
		d.syntaxError("a key in double quotes")
		return []byte{}
	}
	key := d.text(at)
	if d.peek(); !d.consume(":") {
		d.syntaxError("a colon")
	}
	return key
}

// literal reads a number, true, false or null.
func (d *decoder) literal() []byte {
	start := d.pos
	if !d.consume("true") && !d.consume("false") && !d.consume("null") && !d.number() {
		d.syntaxError("a value")
	}
	return d.data[start:d.pos]
}

// number follows RFC 8259 section 6.
func (d *decoder) number() bool {
	d.consume("-")
	if !d.consume("0") && !d.digits() {
		return false
	}
	if d.consume(".") && !d.digits() {
		return false
	}
	if d.consume("e") || d.consume("E") {
		_ = d.consume("+") || d.consume("-")
		return d.digits()
	}
	return true
}

func (d *decoder) digits() bool {
	start := d.pos
	for d.pos < len(d.data) && isDigit(d.data[d.pos]) {
		d.pos++
	}
	return d.pos > start
}

func isDigit(char byte) bool { return '0' <= char && char <= '9' }

// skip checks a value without decoding it, and returns it as written. An error inside it is reported for the whole value.
func (d *decoder) skip(at *fieldPath) []byte {
	first := d.peek()
	start := d.pos
	switch first {
	case '"':
		d.text(at)
	case '{':
		for more := d.enter(at, '}'); more; more = d.more('}') {
			d.key(at)
			d.skip(at)
		}
	case '[':
		for more := d.enter(at, ']'); more; more = d.more(']') {
			d.skip(at)
		}
	default:
		d.literal()
	}
	return d.data[start:d.pos]
}
