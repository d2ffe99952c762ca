package packet

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"unicode/utf8"
)

const (
	// MaxAttachments is how many binary messages may follow one packet.
	MaxAttachments = 64
	// maxValues keeps a packet of tiny arguments from taking many times its size in memory.
	maxValues = 1024
	// maxCheckedDepth is the deepest nesting that encoding/json can check.
	maxCheckedDepth = 10000
	jsonSpace       = " \t\r\n"
)

var (
	errType        = errors.New("unknown packet type")
	errAttachments = errors.New("the number of attachments is missing or out of range")
	errNamespace   = errors.New("the namespace is not UTF-8")
	errID          = errors.New("the ack id is missing or out of range")
	errPayload     = errors.New("the payload does not fit the packet type")
	errName        = errors.New("the event name is neither a string nor a number")
	errTooMany     = errors.New("too many arguments")
)

// Parse reads a packet that a client may send. The result points into data.
func Parse(data []byte) (Packet, error) {
	p, payload, err := parseHeader(data)
	if err != nil {
		return p, err
	}
	switch p.Type {
	case Connect:
		if len(payload) > 0 {
			if p.Object = bytes.Trim(payload, jsonSpace); !json.Valid(p.Object) || p.Object[0] != '{' {
				err = errPayload
			}
		}
	case Disconnect:
		if len(payload) > 0 {
			err = errPayload
		}
	case Event:
		p.Name, p.Args, err = parseEvent(payload)
	case Ack:
		if p.Args, err = splitArray(payload); !p.HasID {
			err = errID
		}
	default:
		err = errType
	}
	return p, err
}

func parseHeader(data []byte) (p Packet, payload []byte, err error) {
	if len(data) == 0 {
		return p, nil, errType
	}
	p.Type, p.Namespace, data = Type(data[0]), MainNamespace, data[1:]
	if p.Type == binaryEvent || p.Type == binaryAck {
		count, rest, _ := bytes.Cut(data, []byte("-"))
		attachments, err := strconv.ParseUint(string(count), 10, 8)
		if err != nil || attachments == 0 || attachments > MaxAttachments {
			return p, nil, errAttachments
		}
		p.Type, p.Attachments, data = p.Type-binaryEvent+Event, int(attachments), rest
	}
	if len(data) > 0 && data[0] == '/' {
		namespace, rest, _ := bytes.Cut(data, []byte(","))
		if !utf8.Valid(namespace) {
			return p, nil, errNamespace
		}
		p.Namespace, data = string(namespace), rest
	}
	payload = bytes.TrimLeft(data, "0123456789")
	if id := data[:len(data)-len(payload)]; len(id) > 0 {
		p.HasID = true
		if p.ID, err = strconv.ParseUint(string(id), 10, 64); err != nil {
			return p, nil, errID
		}
	}
	return p, payload, nil
}

func parseEvent(payload []byte) (name string, args []json.RawMessage, err error) {
	values, err := splitArray(payload)
	if err != nil {
		return "", nil, err
	}
	if len(values) == 0 {
		return "", nil, errName
	}
	first := values[0]
	switch {
	case first[0] == '-' || '0' <= first[0] && first[0] <= '9':
		return string(first), values[1:], nil
	case first[0] != '"':
		return "", nil, errName
	case bytes.IndexByte(first, '\\') < 0:
		return string(first[1 : len(first)-1]), values[1:], nil
	}
	var unescaped string
	if json.Unmarshal(first, &unescaped) != nil {
		return "", nil, errName
	}
	return unescaped, values[1:], nil
}

// splitArray returns the values of a JSON array byte for byte. An array nested deeper than
// encoding/json can check is only known to be balanced: the application, which has a depth
// limit of its own, can then refuse it by name instead of the connection just closing.
func splitArray(array []byte) ([]json.RawMessage, error) {
	array = bytes.Trim(array, jsonSpace)
	if len(array) < 2 || array[0] != '[' || array[len(array)-1] != ']' {
		return nil, errPayload
	}
	values := make([]json.RawMessage, 0, 2)
	for rest := bytes.Trim(array[1:len(array)-1], jsonSpace); len(rest) > 0; {
		end, depth := scanValue(rest)
		if end < 0 || end == len(rest)-1 {
			return nil, errPayload
		}
		value := bytes.Trim(rest[:end], jsonSpace)
		if depth <= maxCheckedDepth && !json.Valid(value) || depth > maxCheckedDepth && value[0] != '[' && value[0] != '{' {
			return nil, errPayload
		}
		if values = append(values, slices.Clip(value)); len(values) > maxValues {
			return nil, errTooMany
		}
		rest = rest[min(end+1, len(rest)):]
	}
	return values, nil
}

// scanValue returns where the first of some comma-separated values ends and how deep it nests.
// end is negative if its quotes or brackets are not balanced.
func scanValue(values []byte) (end, deepest int) {
	depth, quoted := 0, false
	for i := 0; i < len(values); i++ {
		switch c := values[i]; {
		case c == '"':
			quoted = !quoted
		case quoted:
			if c == '\\' {
				i++
			}
		case c == '[' || c == '{':
			depth++
			deepest = max(deepest, depth)
		case c == ']' || c == '}':
			if depth--; depth < 0 {
				return -1, deepest
			}
		case c == ',' && depth == 0:
			return i, deepest
		}
	}
	if quoted || depth > 0 {
		return -1, deepest
	}
	return len(values), deepest
}
