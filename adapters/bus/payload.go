package bus

import (
	"iter"
	"strconv"
	"strings"
)

// maxPayload keeps a notification under PostgreSQL's limit of 8,000 bytes.
const maxPayload = 7900

// encodePayloads writes hints as "<node> <topic>=<position> ...", in as many
// notifications as it takes. With no hints there is one: the heartbeat.
func encodePayloads(node string, positions map[string]int64) []string {
	var payloads []string
	payload := []byte(node)
	for topic, position := range positions {
		hint := " " + topic + "=" + strconv.FormatInt(position, 10)
		if len(payload)+len(hint) > maxPayload {
			payloads = append(payloads, string(payload))
			payload = payload[:len(node)]
		}
		payload = append(payload, hint...)
	}
	return append(payloads, string(payload))
}

// decodePayload skips any part that it cannot parse.
func decodePayload(payload string) (node string, hints iter.Seq2[string, int64]) {
	node, rest, _ := strings.Cut(payload, " ")
	return node, func(yield func(string, int64) bool) {
		for hint := range strings.FieldsSeq(rest) {
			topic, number, _ := strings.Cut(hint, "=")
			if position, err := strconv.ParseInt(number, 10, 64); err == nil && !yield(topic, position) {
				return
			}
		}
	}
}
