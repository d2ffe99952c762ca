package cluster_test

import (
	"fmt"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// revocationBound holds whatever has failed: past it a node knows of the revocation, or answers 503.
const revocationBound = 5 * time.Second

// history is what a fault test saw. Every message sent has a body of its own, and every listener is in every room.
type history struct {
	acknowledged []client.Message
	// stored holds each room's messages as read at the end, and heard each listener's as they came.
	stored, heard map[string][]client.Message
	// audited counts the audit events of each message id.
	audited map[string]int
	// lastAccepted holds, for each revoked credential, how long after the revocation its last accepted request began.
	lastAccepted []time.Duration
}

// check returns everything in the history that the hub promises will not happen.
func (h history) check() (findings []string) {
	report := func(format string, values ...any) { findings = append(findings, fmt.Sprintf(format, values...)) }
	byBody := map[string]client.Message{}
	for room, messages := range h.stored {
		for i, m := range messages {
			if m.Seq != int64(i+1) {
				report("gap: message %d of room %s has seq %d", i+1, room, m.Seq)
			}
			if _, twice := byBody[m.Body]; twice {
				report("stored twice: %q", m.Body)
			}
			if byBody[m.Body] = m; h.audited[m.ID] != 1 {
				report("audit: %q has %d events", m.Body, h.audited[m.ID])
			}
		}
	}
	if len(h.audited) > len(byBody) {
		report("audit: events for %d messages, and %d are stored", len(h.audited), len(byBody))
	}
	for _, m := range h.acknowledged {
		if !same(m, byBody[m.Body]) {
			report("lost: %q was acknowledged as seq %d of room %s", m.Body, m.Seq, m.RoomID)
		}
	}
	for listener, messages := range h.heard {
		for _, finding := range h.checkListener(messages) {
			report("%s, for listener %s", finding, listener)
		}
	}
	for _, delay := range h.lastAccepted {
		if delay > revocationBound {
			report("revoked: a credential was accepted %s later", delay)
		}
	}
	return findings
}

func (h history) checkListener(heard []client.Message) (findings []string) {
	seen, newest := map[string]bool{}, map[string]int64{}
	for _, m := range heard {
		switch stored := h.stored[m.RoomID]; {
		case m.Seq < 1 || m.Seq > int64(len(stored)) || !same(m, stored[m.Seq-1]):
			findings = append(findings, "never stored: "+m.Body)
		case seen[m.ID]:
			findings = append(findings, "repeated: "+m.Body)
		case m.Seq < newest[m.RoomID]:
			findings = append(findings, "reordered: "+m.Body)
		}
		seen[m.ID], newest[m.RoomID] = true, max(m.Seq, newest[m.RoomID])
	}
	for _, messages := range h.stored {
		for _, m := range messages {
			if !seen[m.ID] {
				findings = append(findings, "missed: "+m.Body)
			}
		}
	}
	return findings
}

func same(a, b client.Message) bool {
	return a.ID == b.ID && a.RoomID == b.RoomID && a.Seq == b.Seq && a.Body == b.Body && a.AuthorID == b.AuthorID
}

func soundHistory() history {
	h := history{audited: map[string]int{}, lastAccepted: []time.Duration{0, revocationBound}}
	for seq := range int64(4) {
		text := strconv.FormatInt(seq+1, 10)
		h.acknowledged = append(h.acknowledged, client.Message{ID: "id" + text, RoomID: "room", Seq: seq + 1, Body: "body" + text})
		h.audited["id"+text] = 1
	}
	h.stored = map[string][]client.Message{"room": slices.Clone(h.acknowledged)}
	h.heard = map[string][]client.Message{"ada": slices.Clone(h.acknowledged), "bob": slices.Clone(h.acknowledged)}
	return h
}

func TestTheCheckerFindsPlantedFaults(t *testing.T) {
	require.Empty(t, soundHistory().check())
	for finding, plant := range map[string]func(h *history){
		`lost: "body4"`:                     func(h *history) { h.stored["room"] = h.stored["room"][:3] },
		`lost: "body2"`:                     func(h *history) { h.acknowledged[1].Seq = 3 },
		"gap: message 2 of room room":       func(h *history) { h.stored["room"] = slices.Delete(h.stored["room"], 1, 2) },
		`stored twice: "body1"`:             func(h *history) { h.stored["room"][3].Body = "body1" },
		`audit: "body3" has 0`:              func(h *history) { delete(h.audited, "id3") },
		`audit: "body3" has 2`:              func(h *history) { h.audited["id3"]++ },
		"audit: events for 5":               func(h *history) { h.audited["id5"] = 1 },
		"repeated: body4, for listener bob": func(h *history) { h.heard["bob"] = append(h.heard["bob"], h.heard["bob"][3]) },
		"reordered: body2":                  func(h *history) { slices.Reverse(h.heard["bob"][1:3]) },
		"missed: body2":                     func(h *history) { h.heard["ada"] = slices.Delete(h.heard["ada"], 1, 2) },
		"missed: body4":                     func(h *history) { h.heard["ada"] = h.heard["ada"][:3] },
		"never stored: forged":              func(h *history) { h.heard["ada"][0].Body = "forged" },
		"revoked: ":                         func(h *history) { h.lastAccepted[1] += time.Millisecond },
	} {
		h := soundHistory()
		plant(&h)
		assert.Contains(t, fmt.Sprint(h.check()), finding)
	}
}
