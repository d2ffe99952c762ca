package proposal

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/agenthub-go/agenthub/domain/fault"
)

func plan(problems fault.Fields, actions []json.RawMessage) []json.RawMessage {
	checked := make([]json.RawMessage, len(actions))
	for i, action := range actions {
		checked[i] = compact(problems, "actions", action)
		problems.Check(bytes.HasPrefix(checked[i], []byte("{")), "actions", fmt.Sprintf("must hold only JSON objects, and entry %d is not one", i))
	}
	return checked
}

func compact(problems fault.Fields, field string, value json.RawMessage) json.RawMessage {
	var compacted bytes.Buffer
	if json.Compact(&compacted, value) != nil {
		problems.Check(false, field, "must be valid JSON")
		return nil
	}
	decoder := json.NewDecoder(bytes.NewReader(value))
	decoder.UseNumber() // a number too large for a float is valid all the same
	problems.Check(!repeatsKey(decoder), field, "must not have the same key twice in one object")
	return compacted.Bytes()
}

// repeatsKey reads one valid value. Parsers differ on which of two equal keys counts,
// so an admin could approve one thing and an agent do another.
func repeatsKey(decoder *json.Decoder) bool {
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
		if repeatsKey(decoder) {
			return true
		}
	}
	_, _ = decoder.Token()
	return false
}
