package input

import (
	"strconv"

	"github.com/agenthub-go/agenthub/domain/fault"
)

const (
	reasonBadBytes  = "has bytes that are not valid in its charset (UTF-8, unless Content-Type names another)"
	reasonNUL       = "must not contain a NUL character"
	reasonSurrogate = "is not valid Unicode: it has half of a surrogate pair"
	reasonRepeated  = "is given more than once"

	// These keep an error small, however large the request.
	maxProblems = 20
	maxKeyBytes = 64
)

// fieldPath is the path of a value in a request. It is formatted only for an error. Nil means the whole payload.
type fieldPath struct {
	parent *fieldPath
	// key is nil for an element of an array.
	key   []byte
	index int
}

func (p *fieldPath) String() string {
	if p == nil {
		return payloadField
	}
	var parent string
	if p.parent != nil {
		parent = p.parent.String()
	}
	if p.key == nil {
		return parent + "[" + strconv.Itoa(p.index) + "]"
	}
	if parent != "" {
		parent += "."
	}
	return parent + printableKey(string(p.key[:min(len(p.key), maxKeyBytes)]))
}

func printableKey(key string) string {
	quoted := strconv.Quote(key)
	if key == "" {
		return quoted
	}
	return quoted[1 : len(quoted)-1]
}

// problems is what is wrong with a request so far. It is nil until something is.
type problems fault.Fields

// report records a reason, unless it is empty.
func (found *problems) report(at *fieldPath, reason string) {
	if reason != "" && len(*found) < maxProblems {
		found.add(at.String(), reason)
	}
}

func (found *problems) add(name, reason string) {
	if *found == nil {
		*found = problems{}
	}
	fault.Fields(*found).Check(false, name, reason)
}
