package mcp

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
	"github.com/agenthub-go/agenthub/domain/fault"
)

const (
	// maxAnswerLength keeps an answer under what clients cut or refuse.
	maxAnswerLength = 39_000
	// reservedLength is room for an answer's few short fields.
	reservedLength = 1000
	// keptLength is how much of a long answer, in whole fields, is repeated with each part.
	keptLength = 5000
)

// textLength counts as JavaScript clients do, in UTF-16 units.
func textLength(text []byte) (length int) {
	for _, char := range string(text) {
		length += utf16.RuneLen(char)
	}
	return length
}

// fitAnswer returns an answer that is within the budget as it is. Of a longer one it keeps the short fields, and gives
// the JSON text of the others in parts. Only a call that is safe to repeat can be asked for a later part.
func fitAnswer(t tool.Tool, arguments, answer json.RawMessage) (json.RawMessage, error) {
	if textLength(answer) <= maxAnswerLength {
		return answer, nil
	}
	kept, long, err := splitFields(answer)
	if err != nil {
		return nil, err
	}
	if !t.ReadOnly {
		var next string
		_ = json.Unmarshal(kept["next"], &next) // it is optional
		kept["omitted"], kept["hasMore"] = wire.ModelJSON(slices.Sorted(maps.Keys(long))), wire.ModelJSON(true)
		kept["next"] = wire.ModelJSON(strings.TrimSpace("This took effect. Read the omitted fields with the tool that shows this kind of object. " + next))
		return wire.ModelJSON(kept), nil
	}
	var asked struct {
		Part int `json:"answerPart"`
	}
	if len(arguments) > 0 {
		if err := input.JSON(arguments, &asked); err != nil {
			return nil, err
		}
	}
	parts, number := splitText(string(wire.ModelJSON(long))), max(asked.Part, 1)
	if number > len(parts) {
		return nil, fault.Field("answerPart", fmt.Sprint("must be at most ", len(parts)))
	}
	kept["partOfLongFields"] = wire.ModelJSON(parts[number-1])
	if number < len(parts) {
		kept["hasMore"] = wire.ModelJSON(true)
		kept["next"] = wire.ModelJSON(fmt.Sprintf("This is part %d of %d. Call again with the same arguments and answerPart: %d.", number, len(parts), number+1))
	}
	return wire.ModelJSON(kept), nil
}

// splitFields keeps an object's shortest fields, up to keptLength in all.
func splitFields(object json.RawMessage) (kept, long map[string]json.RawMessage, err error) {
	if err := json.Unmarshal(object, &long); err != nil {
		return nil, nil, err
	}
	kept, size := map[string]json.RawMessage{}, 0
	for _, name := range slices.SortedFunc(maps.Keys(long), func(a, b string) int {
		return cmp.Or(cmp.Compare(len(long[a]), len(long[b])), cmp.Compare(a, b))
	}) {
		if size += len(`"":,`) + len(name) + len(long[name]); size <= keptLength {
			kept[name] = long[name]
			delete(long, name)
		}
	}
	return kept, long, nil
}

// splitText cuts JSON text into parts that fit an answer once they are quoted.
func splitText(text string) (parts []string) {
	start, length := 0, 0
	for i, char := range text {
		width := utf16.RuneLen(char)
		switch char {
		case '"', '\\':
			width = len(`\"`)
		case '\u2028', '\u2029':
			width = len(`\u2028`)
		}
		if length += width; length > maxAnswerLength-keptLength-reservedLength {
			parts, start, length = append(parts, text[start:i]), i, width
		}
	}
	return append(parts, text[start:])
}
