package proposal

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/agenthub-go/agenthub/domain/fault"
)

func checkActions(problems fault.Fields, actions []json.RawMessage) []json.RawMessage {
	checked := make([]json.RawMessage, len(actions))
	for i, action := range actions {
		checked[i] = compactJSON(problems, "actions", action)
		problems.Check(bytes.HasPrefix(checked[i], []byte("{")), "actions", fmt.Sprintf("must hold only JSON objects, and entry %d is not one", i))
	}
	return checked
}

func compactJSON(problems fault.Fields, field string, value json.RawMessage) json.RawMessage {
	var compacted bytes.Buffer
	if json.Compact(&compacted, value) != nil {
		problems.Check(false, field, "must be valid JSON")
		return nil
	}
	decoder := json.NewDecoder(bytes.NewReader(value))
	decoder.UseNumber() // a number too large for a float is valid all the same
	problems.Check(!hasDuplicateKey(decoder), field, "must not have the same key twice in one object")
	return compacted.Bytes()
}

// hasDuplicateKey reads one valid JSON value and reports whether an object in it repeats a key. Parsers differ on which
// of the two values they use, so an admin could approve one action and an agent run another.
func hasDuplicateKey(decoder *json.Decoder) bool {
	opening, _ := decoder.Token()
	if opening != json.Delim('{') && opening != json.Delim('[') {
		return false
	}
	for seen := map[json.Token]bool{}; decoder.More(); {
		if opening == json.Delim('{') {
			key, _ := decoder.Token()
			if seen[key] {
				return true
			}
			seen[key] = true
		}
		if hasDuplicateKey(decoder) {
			return true
		}
	}
	_, _ = decoder.Token()
	return false
}
