package messaging

import (
	"strconv"
	"strings"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// Resume says where a reconnecting listener continues. With the zero value it gets only new messages.
type Resume struct {
	// Unread starts the rooms that are not in After at the agent's read position.
	Unread bool
	// After holds the last seq seen, by room id or slug.
	After map[string]int64
}

// ParseResume reads "", "unread" or "<room>:<seq>,…". The entry "*:unread" stands for the rooms not listed.
func ParseResume(text string) (Resume, error) {
	text = strings.TrimSpace(text)
	if text == "" || text == "unread" {
		return Resume{Unread: text != ""}, nil
	}
	resume := Resume{After: map[string]int64{}}
	for entry := range strings.SplitSeq(strings.Trim(text, ","), ",") {
		room, position, _ := strings.Cut(entry, ":")
		room, position = RoomRef(room), strings.TrimSpace(position)
		if room == "*" && position == "unread" {
			resume.Unread = true
			continue
		}
		seq, err := strconv.ParseInt(position, 10, 64)
		if room == "" || room == "*" || err != nil || seq < 0 {
			return Resume{}, fault.Field("resume", `must be "unread" or a list such as <roomId>:<seq>,<roomId>:<seq>,*:unread`)
		}
		resume.After[room] = seq
	}
	return resume, nil
}

// Start returns the last seq that the member does not need to be sent.
func (r Resume) Start(room Room, member Member) int64 {
	for _, ref := range [...]string{room.ID, room.Slug} {
		if seq, ok := r.After[ref]; ok {
			// After a backup is restored, the client's seq may be higher than the room's. That must not hide new messages.
			return min(seq, room.LastSeq)
		}
	}
	if r.Unread {
		return member.ReadSeq
	}
	return room.LastSeq
}
