// Package audit models the record of who did what.
package audit

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"maps"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Outcome says whether the recorded attempt worked.
type Outcome string

// The outcomes.
const (
	Success Outcome = "success"
	Failure Outcome = "failure"
)

const (
	maxUserAgentBytes = 256
	signatureBytes    = 16
)

// Metadata describes an event. It never holds a secret or a message's body.
type Metadata map[string]string

// Entry is the part of an Event that a use case supplies. The rest comes from the caller.
type Entry struct {
	Action Action
	// WorkspaceID defaults to the actor's.
	WorkspaceID string
	// AgentID is the agent that the event is about, if any.
	AgentID  string
	Failed   bool
	Metadata Metadata
}

// Event is one row of the audit log.
type Event struct {
	// Position is given by the store. It grows, but may skip values.
	Position    int64
	ID          string
	WorkspaceID string
	AgentID     string
	ActorID     string
	Action      Action
	Outcome     Outcome
	Origin      identity.Origin
	// Metadata is a JSON object of strings. It is kept as text, because encoding it again could change its hash.
	Metadata    string
	PayloadHash string
	At          time.Time
	// Signature is an HMAC of the event, made with the Key.
	Signature []byte
}

// Key signs events and seals the chain.
type Key []byte

// NewEvent returns the signed record of what the actor did, naming the credential it used.
func (k Key) NewEvent(actor identity.Principal, entry Entry) Event {
	fields := make(Metadata, len(entry.Metadata)+1)
	maps.Copy(fields, entry.Metadata)
	if actor.CredentialID != "" {
		fields["actorCredentialId"] = actor.CredentialID
	}
	if d := actor.Delegation; d != nil {
		fields["actorTokenId"], fields["act"] = d.ID, cmp.Or(fields["act"], d.Chain())
	}
	if actor.PreviousSecret {
		fields["previousSecret"] = "true"
	}
	metadata, _ := json.Marshal(fields) // a map of strings always encodes
	payloadHash := sha256.Sum256(metadata)
	e := Event{
		ID: stamp.NewID(), WorkspaceID: cmp.Or(entry.WorkspaceID, actor.WorkspaceID),
		AgentID: entry.AgentID, ActorID: actor.ActorID(), Action: entry.Action, Outcome: Success,
		Origin:   identity.Origin{Address: actor.Origin.Address, UserAgent: sanitizeHeader(actor.Origin.UserAgent)},
		Metadata: string(metadata), PayloadHash: hex.EncodeToString(payloadHash[:]), At: stamp.Now(),
	}
	if entry.Failed {
		e.Outcome = Failure
	}
	e.Signature = k.sign(e)
	return e
}

func (k Key) sign(e Event) []byte {
	content := binary.BigEndian.AppendUint64(make([]byte, 0, 640), uint64(e.At.UnixMilli()))
	for _, field := range [...]string{
		e.ID, e.WorkspaceID, e.AgentID, e.ActorID, string(e.Action), string(e.Outcome),
		e.Origin.Address, e.Origin.UserAgent, e.Metadata, e.PayloadHash,
	} {
		// The length keeps text from being moved between neighbouring fields.
		content = append(binary.AppendUvarint(content, uint64(len(field))), field...)
	}
	mac := hmac.New(sha256.New, k)
	mac.Write(content)
	return mac.Sum(nil)[:signatureBytes]
}

// sanitizeHeader shortens a header and removes NUL and invalid UTF-8, so that every store keeps it unchanged.
func sanitizeHeader(header string) string {
	header = header[:min(len(header), maxUserAgentBytes)]
	return strings.ToValidUTF8(strings.ReplaceAll(header, "\x00", ""), "\uFFFD")
}
