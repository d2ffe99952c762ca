package journal

import (
	"encoding/json"
	"errors"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Change collects the records that must commit with a transaction.
type Change struct {
	key      audit.Key
	cleanups []Cleanup
	audit    []audit.Event
	events   []event.Event
	notices  []ports.Notice
	after    []func()
	// queued is set once webhook deliveries of the events are stored.
	queued bool
	err    error
}

// Audit adds an audit event.
func (c *Change) Audit(actor identity.Principal, entry audit.Entry) {
	c.audit = append(c.audit, c.key.NewEvent(actor, entry))
}

// Emit adds to the event log. Of e it needs the workspace, type and entity; the payload is a struct that encodes as JSON.
func (c *Change) Emit(actor identity.Principal, e event.Event, payload any) {
	encoded, err := json.Marshal(payload)
	c.err = errors.Join(c.err, err)
	e.ID, e.ActorID, e.Payload, e.CreatedAt = stamp.NewID(), actor.ActorID(), encoded, stamp.Now()
	switch {
	case actor.AgentID != "":
		e.Source = event.FromAgent
	case actor.CredentialID != "":
		e.Source = event.FromAPI
	default:
		e.Source = event.FromSystem
	}
	c.events = append(c.events, e)
}

// Notify makes every node forget what it remembers of the subject.
func (c *Change) Notify(kind ports.NoticeKind, subject string) {
	c.notices = append(c.notices, ports.Notice{Kind: kind, Subject: subject})
}

// After runs a function once the change has committed. It must not block.
func (c *Change) After(committed func()) { c.after = append(c.after, committed) }
