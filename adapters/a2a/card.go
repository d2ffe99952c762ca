package a2a

import (
	"cmp"
	"encoding/json"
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

// interfacesOf returns a card's JSON-RPC interfaces. If it lists none, the registered URL is taken to be one.
func interfacesOf(card json.RawMessage) []agentInterface {
	var known struct {
		Version    string           `json:"protocolVersion"`
		Interfaces []agentInterface `json:"supportedInterfaces"`
	}
	_ = json.Unmarshal(card, &known) // a field of the wrong type counts as absent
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
	var fields map[string]json.RawMessage
	if json.Unmarshal(card, &fields) != nil || fields == nil {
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

// encode is for values that always encode.
func encode[T any](value T) json.RawMessage {
	encoded, _ := json.Marshal(value)
	return encoded
}
