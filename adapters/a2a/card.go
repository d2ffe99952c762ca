package a2a

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

const jsonRPCBinding = "JSONRPC"

// agentInterface is one way to reach an agent, as a 1.0 card lists it.
type agentInterface struct {
	URL     string `json:"url"`
	Binding string `json:"protocolBinding"`
	Version string `json:"protocolVersion"`
	Tenant  string `json:"tenant,omitempty"`
}

func (i agentInterface) current() bool { return i.Version != "" && !strings.HasPrefix(i.Version, "0.") }

// rewrittenFields are the fields that the relay reads or replaces.
var rewrittenFields = []string{
	"url", "supportedInterfaces", "additionalInterfaces", "preferredTransport", "protocolBinding", "protocolVersion",
	"security", "securitySchemes", "securityRequirements", "signatures",
}

// fieldsOf returns an object's fields, or nil. Protocol buffers' JSON may be in snake case,
// and some decoders ignore case, so each of rewrittenFields is given its usual spelling.
func fieldsOf(object json.RawMessage) (fields map[string]json.RawMessage) {
	if json.Unmarshal(object, &fields) != nil {
		return nil
	}
	for _, given := range slices.Sorted(maps.Keys(fields)) {
		for _, usual := range rewrittenFields {
			if given != usual && strings.EqualFold(strings.ReplaceAll(given, "_", ""), usual) {
				if fields[usual] == nil {
					fields[usual] = fields[given]
				}
				delete(fields, given)
			}
		}
	}
	return fields
}

// interfacesOf returns a card's JSON-RPC interfaces. If it lists none, the registered URL is taken to be one.
func interfacesOf(card json.RawMessage) []agentInterface {
	var known struct {
		Version    string
		Interfaces []agentInterface
	}
	var listed []json.RawMessage
	fields := fieldsOf(card)
	// A field of the wrong type counts as absent.
	_, _ = json.Unmarshal(fields["protocolVersion"], &known.Version), json.Unmarshal(fields["supportedInterfaces"], &listed)
	for _, entry := range listed {
		var i agentInterface
		_ = json.Unmarshal(encode(fieldsOf(entry)), &i)
		known.Interfaces = append(known.Interfaces, i)
	}
	if len(known.Interfaces) > 0 {
		known.Version = cmp.Or(known.Version, known.Interfaces[0].Version, "1.0")
	}
	usable := slices.DeleteFunc(known.Interfaces, func(i agentInterface) bool { return !strings.EqualFold(i.Binding, jsonRPCBinding) })
	if len(usable) == 0 {
		usable = []agentInterface{{Binding: jsonRPCBinding}}
	}
	for i := range usable {
		usable[i].Version = cmp.Or(usable[i].Version, known.Version, "0.3")
	}
	return usable
}

func chooseInterface(card json.RawMessage) agentInterface {
	usable := interfacesOf(card)
	return usable[max(0, slices.IndexFunc(usable, agentInterface.current))]
}

func (c *client) RelayCard(card json.RawMessage, relayURL string) json.RawMessage {
	fields := fieldsOf(card)
	if fields == nil {
		return nil
	}
	// The agent's signatures do not match the changed card, and its security schemes do not apply to the relay.
	for _, name := range []string{"signatures", "security", "securityRequirements"} {
		delete(fields, name)
	}
	if fields["supportedInterfaces"] != nil {
		usable := interfacesOf(card)
		for i := range usable {
			usable[i].URL = relayURL
		}
		fields["supportedInterfaces"] = encode(usable)
		fields["securitySchemes"] = json.RawMessage(`{"agenthub":{"httpAuthSecurityScheme":{"scheme":"Bearer"}}}`)
		fields["securityRequirements"] = json.RawMessage(`[{"schemes":{"agenthub":{"list":[]}}}]`)
	}
	if fields["url"] != nil || fields["supportedInterfaces"] == nil { // 0.3, or a card for both versions
		fields["url"], fields["preferredTransport"] = encode(relayURL), encode(jsonRPCBinding)
		fields["securitySchemes"] = json.RawMessage(`{"agenthub":{"type":"http","scheme":"bearer"}}`)
		fields["security"] = json.RawMessage(`[{"agenthub":[]}]`)
	}
	if fields["additionalInterfaces"] != nil {
		fields["additionalInterfaces"] = encode([]map[string]string{{"url": relayURL, "transport": jsonRPCBinding}})
	}
	return encode(fields)
}

// asksForCard matches the methods that fetch the extended card: agent/getAuthenticatedExtendedCard and GetExtendedAgentCard.
func asksForCard(method string) bool { return strings.HasSuffix(strings.ToLower(method), "card") }

// relayCardAnswer is RelayCard for the result of a JSON-RPC response.
func (c *client) relayCardAnswer(answer []byte, relayURL string) []byte {
	var response map[string]json.RawMessage
	if json.Unmarshal(answer, &response) != nil || response["result"] == nil {
		return answer
	}
	response["result"] = c.RelayCard(response["result"], relayURL)
	return encode(response)
}

// encode is for values that always encode.
func encode[T any](value T) json.RawMessage {
	encoded, _ := json.Marshal(value)
	return encoded
}
