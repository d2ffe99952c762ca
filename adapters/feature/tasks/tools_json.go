package tasks

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/tasks"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/task"
)

// The bytes that each part of an answer may take, so that the whole stays under what clients accept.
const (
	lineBytes         = 200
	noteBytes         = 1500
	contentBytes      = 7000
	dependenciesBytes = 4000
	fieldPageBytes    = 30000
)

// summaryJSON has names where REST has ids, and leaves out what is unset.
type summaryJSON struct {
	ID             string          `json:"taskId"`
	Number         int64           `json:"number"`
	Status         task.Status     `json:"status"`
	Title          json.RawMessage `json:"title"`
	Queue          string          `json:"queue"`
	Creator        string          `json:"creator"`
	Assignee       string          `json:"assignee,omitempty"`
	Holder         string          `json:"holder,omitempty"`
	Attempt        int             `json:"attempt,omitempty"`
	LeaseExpiresAt *string         `json:"leaseExpiresAt,omitempty"`
	Why            json.RawMessage `json:"why,omitempty"`
	Next           string          `json:"next,omitempty"`
}

func summarize(t tasks.View) summaryJSON {
	summary := summaryJSON{
		ID: t.ID, Number: t.Number, Status: t.Status, Queue: t.Queue, Creator: t.CreatorName, Assignee: t.AssigneeName, Holder: t.HolderName,
		Attempt: t.Latest.Number, LeaseExpiresAt: wire.Time(t.LeaseExpiresAt),
	}
	summary.Title, _ = textField(t.Title).within(lineBytes)
	if t.Status == task.Blocked || t.Delayed {
		summary.Why, _ = textField(t.WhyNotReady).within(lineBytes)
	}
	return summary
}

type detailJSON struct {
	summaryJSON
	Body         json.RawMessage         `json:"body,omitempty"`
	Input        json.RawMessage         `json:"input,omitempty"`
	Progress     json.RawMessage         `json:"progress,omitempty"`
	Result       json.RawMessage         `json:"result,omitempty"`
	Error        json.RawMessage         `json:"error,omitempty"`
	Dependencies []dependencySummaryJSON `json:"dependencies,omitempty"`
	Attachments  []fileSummaryJSON       `json:"attachments,omitempty"`
	// Text and HasMore are for one field that is read in full.
	Text    json.RawMessage `json:"text,omitempty"`
	HasMore bool            `json:"hasMore,omitempty"`
}

type fileSummaryJSON struct {
	ID   string          `json:"id"`
	Name json.RawMessage `json:"name"`
	Size int64           `json:"size"`
}

type dependencySummaryJSON struct {
	TaskID    string          `json:"taskId"`
	Title     json.RawMessage `json:"title,omitempty"`
	Result    json.RawMessage `json:"result,omitempty"`
	Shortened bool            `json:"shortened,omitempty"`
}

func describe(t tasks.View) detailJSON {
	detail, fields := detailJSON{summaryJSON: summarize(t)}, longFields(t)
	var shortened []string
	show := func(name string, limit int) json.RawMessage {
		shown, cut := fields[name].within(limit)
		if cut {
			shortened = append(shortened, name)
		}
		return shown
	}
	detail.Title, detail.Body, detail.Input = show("title", noteBytes), show("body", contentBytes), show("input", contentBytes)
	detail.Progress, detail.Result, detail.Error = show("progress", noteBytes), show("result", 2*contentBytes), show("error", noteBytes)
	if shortened != nil {
		detail.Next = "Shortened: " + strings.Join(shortened, ", ") + ". Call get_task with field to read one in full."
	}
	for _, f := range t.Attachments {
		name, _ := textField(f.Name).within(lineBytes / 2)
		detail.Attachments = append(detail.Attachments, fileSummaryJSON{ID: f.ID, Name: name, Size: f.Size})
	}
	for _, d := range t.Dependencies {
		share := dependenciesBytes / len(t.Dependencies)
		shown := dependencySummaryJSON{TaskID: d.ID}
		shown.Title, _ = textField(d.Title).within(min(share/2, lineBytes))
		shown.Result, shown.Shortened = jsonField(d.Result).within(share)
		shown.Shortened = shown.Shortened || d.Omitted
		detail.Dependencies = append(detail.Dependencies, shown)
	}
	return detail
}

// fieldOf returns one page of a long field. The offset counts characters.
func fieldOf(t tasks.View, name string, offset int) (detailJSON, error) {
	whole, known := longFields(t)[name]
	if !known {
		return detailJSON{}, fault.Field("field", "must be one of: title, body, input, progress, result, error")
	}
	characters := []rune(whole.text)
	rest := characters[min(offset, len(characters)):]
	text, taken := start(rest, fieldPageBytes)
	detail := detailJSON{summaryJSON: summarize(t), Text: text}
	if taken < len(rest) {
		detail.HasMore, detail.Next = true, fmt.Sprintf("Go on with offset %d, of %d.", offset+taken, len(characters))
	}
	return detail, nil
}

// field is a long part of a task: as JSON, and as the text that is shown when only some of it fits.
type field struct {
	encoded json.RawMessage
	text    string
}

func longFields(t tasks.View) map[string]field {
	return map[string]field{
		"title": textField(t.Title), "body": textField(t.Body), "error": textField(t.Error),
		"input": jsonField(t.Input), "progress": jsonField(t.Progress), "result": jsonField(t.Result),
	}
}

func textField(text string) field {
	if text == "" {
		return field{}
	}
	return field{encoded: quote(text), text: text}
}

func jsonField(value json.RawMessage) field {
	f := field{encoded: value}
	if json.Unmarshal(value, &f.text) != nil {
		f.text = string(value)
	}
	return f
}

// within returns the field if it fits in so many bytes, and else a string that holds its start.
func (f field) within(limit int) (shown json.RawMessage, cut bool) {
	if len(f.encoded) <= limit {
		return f.encoded, false
	}
	shown, _ = start([]rune(f.text), limit)
	return shown, true
}

// start encodes as many of the characters as fit in so many bytes, or nearly as many.
func start(characters []rune, limit int) (encoded json.RawMessage, taken int) {
	for taken = min(len(characters), limit); ; taken = taken * 7 / 8 {
		if encoded = quote(string(characters[:taken])); len(encoded) <= limit || taken == 0 {
			return encoded, taken
		}
	}
}

func quote(text string) json.RawMessage {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false) // a model reads this text
	_ = encoder.Encode(text)     // a string always encodes
	return bytes.TrimSpace(encoded.Bytes())
}
