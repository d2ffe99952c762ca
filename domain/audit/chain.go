package audit

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// Failures of queries.
var (
	ErrEventNotFound    = fault.New(fault.NotFound, "AUDIT_EVENT_NOT_FOUND", "Audit event not found")
	ErrOutsideRetention = fault.New(fault.Invalid, "RETENTION_WINDOW_EXCEEDED", "The date is outside the retention window")
)

// Link holds the fields of an event that a seal covers. The event's signature covers its other fields.
type Link struct {
	Position  int64
	At        time.Time
	Signature []byte
}

// Seal is a keyed digest over a range of events and the previous seal, so the seals form a hash
// chain. A signature shows that an event is unchanged; the chain shows that none was removed or
// added. The zero value is the predecessor of the first seal.
type Seal struct {
	// Number counts 1, 2, 3.
	Number int64
	// The seal covers the positions above After, up to and including Last.
	After    int64
	Last     int64
	Events   int
	NewestAt time.Time
	Digest   []byte
	// Pruned is set when the seal's events, and all earlier ones, were deleted after the retention period.
	Pruned []byte
}

// NextSeal seals one or more links, which are in order and follow the previous seal.
func (k Key) NextSeal(previous Seal, links []Link) Seal {
	seal := Seal{Number: previous.Number + 1, After: previous.Last, Last: links[len(links)-1].Position, Events: len(links)}
	content := append([]byte(nil), previous.Digest...)
	for _, link := range links {
		if link.At.After(seal.NewestAt) {
			seal.NewestAt = link.At
		}
		content = append(binary.BigEndian.AppendUint64(content, uint64(link.Position)), link.Signature...)
	}
	seal.Digest = k.sealMAC("seal", seal, content)
	return seal
}

// MarkPruned returns the seal with the proof that its events were deleted by the hub.
func (k Key) MarkPruned(seal Seal) Seal {
	seal.Pruned = k.sealMAC("pruned", seal, seal.Digest)
	return seal
}

// IsPruned reports whether the seal carries that proof.
func (k Key) IsPruned(seal Seal) bool { return hmac.Equal(seal.Pruned, k.MarkPruned(seal).Pruned) }

func (k Key) sealMAC(purpose string, seal Seal, content []byte) []byte {
	header := []byte(purpose)
	for _, number := range [...]int64{seal.Number, seal.After, seal.Last, int64(seal.Events), seal.NewestAt.UnixMilli()} {
		header = binary.BigEndian.AppendUint64(header, uint64(number))
	}
	mac := hmac.New(sha256.New, k)
	mac.Write(header)
	mac.Write(content)
	return mac.Sum(nil)
}

// TamperedError says where the audit log differs from what the hub wrote.
type TamperedError struct{ Place, Finding string }

func (e TamperedError) Error() string {
	return "the audit log was tampered with at " + e.Place + ": " + e.Finding
}

// CheckEvent returns a TamperedError if the event's signature does not match its content.
func (k Key) CheckEvent(e Event) error {
	if hmac.Equal(e.Signature, k.sign(e)) {
		return nil
	}
	return TamperedError{e.Place(), "it was edited or inserted"}
}

// Place describes the event by id and position, so that an operator can find its row.
func (e Event) Place() string { return fmt.Sprintf("event %q (pos %d)", e.ID, e.Position) }

// CheckSeal returns a TamperedError unless the seal follows previous and covers exactly these events.
func (k Key) CheckSeal(previous, seal Seal, events []Event) error {
	place := fmt.Sprintf("seal %d (pos %d to %d)", seal.Number, seal.After+1, seal.Last)
	if seal.Number != previous.Number+1 || seal.After != previous.Last {
		return TamperedError{place, fmt.Sprintf("it does not follow seal %d (up to pos %d), so seals were removed or edited", previous.Number, previous.Last)}
	}
	links := make([]Link, len(events))
	for i, e := range events {
		if err := k.CheckEvent(e); err != nil {
			return err
		}
		links[i] = Link{Position: e.Position, At: e.At, Signature: e.Signature}
	}
	if len(events) < seal.Events || len(events) == 0 {
		return TamperedError{place, fmt.Sprintf("%d of its %d events were removed; the first empty pos is %d",
			seal.Events-len(events), seal.Events, firstGap(seal.After, events))}
	}
	expected := k.NextSeal(previous, links)
	if !hmac.Equal(expected.Digest, seal.Digest) || expected.Last != seal.Last || expected.Events != seal.Events || !expected.NewestAt.Equal(seal.NewestAt) {
		return TamperedError{place, "its events were inserted, moved or replaced, or the seal was edited"}
	}
	return nil
}

func firstGap(after int64, events []Event) int64 {
	for _, e := range events {
		if e.Position != after+1 {
			break
		}
		after++
	}
	return after + 1
}
