package messaging

import (
	"strconv"
	"strings"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Resume says where a reconnecting listener continues. With the zero value it gets only new messages.
type Resume struct {
	// Unread starts every room at the agent's read position.
	Unread bool
	// After holds the last seq seen, by room id or slug.
	After map[string]int64
}

// ParseResume reads "", "unread" or "<room>:<seq>,…".
func ParseResume(text string) (Resume, error) {
	text = strings.TrimSpace(text)
	if text == "" || text == "unread" {
		return Resume{Unread: text != ""}, nil
	}
	after := map[string]int64{}
	for entry := range strings.SplitSeq(strings.TrimSuffix(text, ","), ",") {
		room, digits, _ := strings.Cut(entry, ":")
		seq, err := strconv.ParseInt(strings.TrimSpace(digits), 10, 64)
		if room = stamp.Canonical(room); room == "" || err != nil || seq < 0 {
			return Resume{}, fault.Field("resume", `must be "unread" or a list such as <roomId>:<seq>,<roomId>:<seq>`)
		}
		after[room] = seq
	}
	return Resume{After: after}, nil
}

// Start returns the last seq that the member does not need to be sent.
func (r Resume) Start(room Room, member Member) int64 {
	if r.Unread {
		return member.ReadSeq
	}
	for _, ref := range [...]string{room.ID, room.Slug} {
		if seq, ok := r.After[ref]; ok {
			// After a backup is restored, the client's seq may be higher than the room's. That must not hide new messages.
			return min(seq, room.LastSeq)
		}
	}
	return room.LastSeq
}
