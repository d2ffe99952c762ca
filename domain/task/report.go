package task

import (
	"encoding/json"
	"fmt"

	"github.com/agenthub-go/agenthub/domain/stamp"
)

const (
	reportTitleLength  = 200
	reportDetailLength = 4000
)

// Report is a message that tells a task's room how the task ended.
type Report struct {
	// ID keeps the message from being posted twice.
	ID        string
	RoomID    string
	CreatorID string
	Body      string
}

// Report returns the message about a task that has just ended in a room.
func (t Task) Report() Report {
	title, _ := shorten(t.Title, reportTitleLength)
	verb := map[Status]string{Done: "is done", Failed: "failed", Cancelled: "was cancelled"}[t.Status]
	body := fmt.Sprintf("Task %s %s: %s", t.Label(), verb, title)
	detail := t.Error
	if t.Status == Done {
		detail = resultText(t.Result)
	}
	if detail, cut := shorten(detail, reportDetailLength); cut {
		body += fmt.Sprintf("\n\n%s\n\n(Shortened. Task %s has the rest.)", detail, t.Label())
	} else if detail != "" {
		body += "\n\n" + detail
	}
	return Report{ID: stamp.NewID(), RoomID: t.RoomID, CreatorID: t.CreatorID, Body: body}
}

// resultText unwraps a result that is only text, or only a command's output, and leaves any other as JSON.
func resultText(result json.RawMessage) string {
	var text string
	var fields map[string]string
	if json.Unmarshal(result, &text) == nil {
		return text
	}
	if json.Unmarshal(result, &fields) == nil && len(fields) == 1 && fields["output"] != "" {
		return fields["output"]
	}
	return string(result)
}

func shorten(text string, limit int) (short string, cut bool) {
	for end := range text {
		if limit--; limit < 0 {
			return text[:end] + "…", true
		}
	}
	return text, false
}
