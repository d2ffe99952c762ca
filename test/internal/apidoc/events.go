package apidoc

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"
)

// ClientEvent is an event that clients emit.
type ClientEvent struct {
	Name   string
	Scopes []string
}

type reference struct {
	Ref string `json:"$ref"`
}

type asyncAPI struct {
	Channels map[string]struct {
		Messages map[string]struct{ Name string }
	}
	Operations map[string]struct {
		Action   string
		Scopes   []string `json:"x-scopes"`
		Messages []reference
		Reply    struct{ Messages []reference }
	}
}

type socketSchemas struct {
	clientEvents []ClientEvent
	hubEvents    map[string]*jsonschema.Schema
	// replies holds the possible acknowledgements of each client event; under "", that of a failure.
	replies map[string][]*jsonschema.Schema
}

var sockets = sync.OnceValue(func() socketSchemas {
	var loose any
	err := yaml.Unmarshal(File("asyncapi.yaml"), &loose)
	doc := convert[asyncAPI](must(loose, err))
	compiler := jsonschema.NewCompiler()
	must(compiler, compiler.AddResource("asyncapi.json", convert[any](loose)))
	payload := func(message reference) *jsonschema.Schema {
		return compiler.MustCompile("asyncapi.json" + message.Ref + "/payload")
	}
	schemas := socketSchemas{
		hubEvents: map[string]*jsonschema.Schema{},
		replies:   map[string][]*jsonschema.Schema{"": {payload(reference{"#/channels/agents/messages/failure"})}},
	}
	for _, operation := range doc.Operations {
		for _, message := range operation.Messages {
			name := doc.Channels["agents"].Messages[path.Base(message.Ref)].Name
			if operation.Action == "send" {
				schemas.hubEvents[name] = payload(message)
				continue
			}
			schemas.clientEvents = append(schemas.clientEvents, ClientEvent{Name: name, Scopes: operation.Scopes})
			for _, reply := range operation.Reply.Messages {
				schemas.replies[name] = append(schemas.replies[name], payload(reply))
			}
		}
	}
	slices.SortFunc(schemas.clientEvents, func(a, b ClientEvent) int { return strings.Compare(a.Name, b.Name) })
	return schemas
})

// ClientEvents lists every event that clients emit.
func ClientEvents() []ClientEvent { return sockets().clientEvents }

// CheckEvent returns an error if the AsyncAPI file does not allow an event from the hub.
func CheckEvent(name string, data []byte) error {
	schema, described := sockets().hubEvents[name]
	if !described {
		return fmt.Errorf("the event %q is not described", name)
	}
	return matchesAny(data, schema)
}

// CheckAck is CheckEvent for the acknowledgement of a client's event. An undescribed event can only fail.
func CheckAck(event string, data []byte) error {
	replies, described := sockets().replies[event]
	if !described {
		replies = sockets().replies[""]
	}
	return matchesAny(data, replies...)
}

func matchesAny(data []byte, schemas ...*jsonschema.Schema) error {
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(data))
	if err != nil {
		return err
	}
	for _, schema := range schemas {
		mismatch := schema.Validate(value)
		if mismatch == nil {
			return nil
		}
		err = errors.Join(err, mismatch)
	}
	return err
}
