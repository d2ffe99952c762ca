package input_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/domain/fault"
)

type paging struct {
	Limit int `json:"limit" validate:"omitempty,min=1,max=100"`
}

type scopes struct {
	Read     *bool  `json:"read"`
	OnBehalf string `json:"onBehalf" validate:"max=3"`
}

type request struct {
	paging
	Body      string              `json:"body"`
	Role      string              `json:"role" validate:"omitempty,oneof=admin agent"`
	Seq       *int64              `json:"seq"`
	Ratio     float64             `json:"ratio"`
	Unread    bool                `json:"unread"`
	ID        uuid.UUID           `json:"id"`
	Mentions  []string            `json:"mentions" validate:"max=2"`
	Scopes    *scopes             `json:"scopes"`
	Labels    map[string]string   `json:"labels"`
	Context   json.RawMessage     `json:"context"`
	ExpiresAt input.Time          `json:"expiresAt"`
	From      input.DayStart      `json:"fromDate"`
	To        input.DayEnd        `json:"toDate"`
	Wait      input.Seconds       `json:"wait" validate:"max=60"`
	Turns     input.Nullable[int] `json:"turns" validate:"omitnil,min=0"`
}

// requireProblem asserts a validation failure of one field.
func requireProblem(t *testing.T, err error, name, reason string) {
	t.Helper()
	require.ErrorIs(t, err, fault.ErrValidation)
	require.Contains(t, fault.From(err).Details[name], reason, "the error was: %v", err)
}

func nested(levels int) string {
	return strings.Repeat("[", levels) + strings.Repeat("]", levels)
}

func TestJSONAccepts(t *testing.T) {
	const id = "550e8400-e29b-41d4-a716-446655440000"
	for sent, want := range map[string]request{
		``:                                       {},
		" \r\n":                                  {},
		`null`:                                   {},
		"\uFEFF{\"body\":\"é\"}\r\n":             {Body: "é"},
		`{"body":"a\n\"\\\/\u00e9\ud83d\ude00"}`: {Body: "a\n\"\\/é😀"},
		`{"b\u006fdy":"x"}`:                      {Body: "x"},
		`{"body":"\\u0000"}`:                     {Body: `\u0000`},
		`{"limit":5.0,"seq":1e3,"ratio":-0.5}`:   {paging: paging{5}, Seq: new(int64(1000)), Ratio: -0.5},
		`{"seq":9223372036854775807}`:            {Seq: new(int64(1<<63 - 1))},
		`{"other":{"a":[1,{}]},"unread":true}`:   {Unread: true},
		`{"id":"` + strings.ToUpper(id) + `"}`:   {ID: uuid.MustParse(id)},
		`{"mentions":[]}`:                        {Mentions: []string{}},
		`{"mentions":[ "a" , "b" ]}`:             {Mentions: []string{"a", "b"}},
		`{"scopes":{"read":false}}`:              {Scopes: &scopes{Read: new(false)}},
		`{"scopes":{"onBehalf":"😀😀😀"}}`:          {Scopes: &scopes{OnBehalf: "😀😀😀"}},
		`{"labels":{"a":"b","c":null}}`:          {Labels: map[string]string{"a": "b"}},
		`{"context": {"n": 1.50, "N":null} }`:    {Context: json.RawMessage(`{"n": 1.50, "N":null}`)},
		`{"context":` + nested(63) + `}`:         {Context: json.RawMessage(nested(63))},
		`{"wait":0.25}`:                          {Wait: input.Seconds{Duration: 250 * time.Millisecond}},
		`{"turns":null}`:                         {Turns: input.Nullable[int]{Set: true}},
		`{"turns":0}`:                            {Turns: input.Nullable[int]{Set: true, Value: new(0)}},

		`{"body":null,"seq":null,"scopes":null,"context":null,"expiresAt":null,"mentions":null}`: {},
	} {
		var got request
		require.NoError(t, input.JSON([]byte(sent), &got), sent)
		assert.Equal(t, want, got, sent)
	}
}

var refusedJSON = []struct{ sent, name, reason string }{
	{`[]`, "payload", "must be a JSON object"},
	{`"text"`, "payload", "must be a JSON object"},
	{`name=x`, "payload", "is not valid JSON"},
	{`{body:1}`, "payload", "expected a key in double quotes at byte 2"},
	{`{"body":"x",}`, "payload", "expected a key"},
	{`{"body":"x"`, "payload", "it ends where"},
	{`{"body":"x"}{}`, "payload", "expected the end"},
	{`{"seq":01}`, "payload", "is not valid JSON"},
	{"\x00", "payload", "NUL"},
	{`{"body":5}`, "body", "must be a string, not a number"},
	{`{"limit":"5"}`, "limit", "must be a whole number, not a string"},
	{`{"limit":1.5}`, "limit", "must be a whole number"},
	{`{"seq":1e30}`, "seq", "out of range"},
	{`{"ratio":1e999}`, "ratio", "out of range"},
	{`{"unread":"true"}`, "unread", "must be true or false"},
	{`{"id":"7"}`, "id", "must be a UUID"},
	{`{"mentions":"a"}`, "mentions", "must be an array"},
	{`{"mentions":["a",null]}`, "mentions[1]", "must be a string, not null"},
	{`{"scopes":{"read":1}}`, "scopes.read", "must be true or false"},
	{`{"expires_at":"x"}`, "expires_at", "must be spelled expiresAt"},
	{`{"Body":"x"}`, "Body", "must be spelled body"},
	{`{"scopes":{"on-behalf":""}}`, "scopes.on-behalf", "must be spelled onBehalf"},
	{`{"body":"a","body":"b"}`, "body", "more than once"},
	{`{"labels":{"a":"b","a":"c"}}`, "labels.a", "more than once"},
	{`{"body":"a\u0000"}`, "body", "NUL"},
	{"{\"body\":\"a\x00\"}", "body", "NUL"},
	{`{"context":{"a":["\u0000"]}}`, "context", "NUL"},
	{`{"context":{"\u0000":1}}`, "context", "NUL"},
	{"{\"body\":\"a\nb\"}", "body", "escape line breaks"},
	{`{"body":"C:\users"}`, "body", "unknown escape"},
	{`{"body":"\ud83d"}`, "body", "surrogate"},
	{`{"body":"\ude00\ud83d"}`, "body", "surrogate"},
	{"{\"body\":\"caf\xe9\"}", "body", "not valid in its charset"},
	{`{"context":` + nested(64) + `}`, "context", "64 levels"},
	{`{"other":` + nested(1000) + `}`, "other", "64 levels"},
	{`{"wait":-1}`, "wait", "must not be negative"},
	{`{"wait":1e18}`, "wait", "out of range"},
	{`{"wait":61}`, "wait", "must be at most 60"},
	{`{"turns":-1}`, "turns", "must be at least 0"},
	{`{"limit":101}`, "limit", "must be at most 100"},
	{`{"role":"root"}`, "role", "must be one of: admin, agent"},
	{`{"mentions":["a","b","c"]}`, "mentions", "must have at most 2 items"},
	{`{"scopes":{"onBehalf":"four"}}`, "scopes.onBehalf", "must be at most 3 characters"},
}

func TestJSONRefuses(t *testing.T) {
	for _, c := range refusedJSON {
		t.Run(c.name+" "+c.reason, func(t *testing.T) {
			requireProblem(t, input.JSON([]byte(c.sent), &request{}), c.name, c.reason)
		})
	}
}

func TestJSONReportsEveryFieldAndFillsTheRest(t *testing.T) {
	got := struct {
		Name      string     `json:"name" validate:"required"`
		Age       int        `json:"age" validate:"required"`
		When      input.Time `json:"when" validate:"required"`
		Limit     int        `json:"limit"`
		RequestID string     `json:"requestId"`
	}{Limit: 50}

	err := input.JSON([]byte(`{"age":"sk_live_secret","limit":null,"requestId":"r1"}`), &got)

	require.EqualError(t, err, "Invalid request: age must be a whole number, not a string; name is required; when is required")
	assert.Equal(t, "r1", got.RequestID)
	assert.Equal(t, 50, got.Limit)
}

func TestJSONErrorsStaySmallAndPrintable(t *testing.T) {
	sent := `{"\u001b` + strings.Repeat("k", 9000) + `":"\u0000","mentions":[` + strings.Repeat("1,", 9000) + `1]}`

	err := input.JSON([]byte(sent), &request{})

	require.ErrorIs(t, err, fault.ErrValidation)
	assert.Less(t, len(err.Error()), 2000)
	assert.NotContains(t, err.Error(), "\x1b")
}

func FuzzJSON(f *testing.F) {
	for _, c := range refusedJSON {
		f.Add([]byte(c.sent))
	}
	f.Add([]byte(`{"body":"a\u00e9\ud83d\ude00","seq":1e3,"context":{"a":[true]},"toDate":"2026-05-02","turns":null}`))
	f.Fuzz(func(t *testing.T, sent []byte) {
		before := string(sent)
		var got request
		err := input.JSON(sent, &got)
		require.Equal(t, before, string(sent), "the input must not be written to")
		document := []byte(strings.Trim(strings.TrimPrefix(before, "\uFEFF"), " \t\r\n"))
		if err != nil {
			require.ErrorIs(t, err, fault.ErrValidation)
			if strings.Contains(err.Error(), "is not valid JSON") {
				require.False(t, json.Valid(document))
			}
			return
		}
		if len(document) == 0 {
			return
		}
		// Whatever is accepted means what it means to the standard library.
		var reference map[string]json.RawMessage
		require.NoError(t, json.Unmarshal(document, &reference))
		if raw, ok := reference["body"]; ok {
			var body string
			require.NoError(t, json.Unmarshal(raw, &body))
			require.Equal(t, body, got.Body)
		}
		require.NotContains(t, got.Body, "\x00")
	})
}

func BenchmarkJSON(b *testing.B) {
	sent := []byte(`{"roomId":"880e8400-e29b-41d4-a716-446655440003","clientMessageId":"c-1","body":"` +
		strings.Repeat("hello ", 30) + `"}`)
	b.ReportAllocs()
	b.SetBytes(int64(len(sent)))
	for b.Loop() {
		var send struct {
			RoomID          string   `json:"roomId" validate:"required"`
			Body            string   `json:"body" validate:"required"`
			Mentions        []string `json:"mentions" validate:"max=100"`
			ClientMessageID string   `json:"clientMessageId"`
		}
		if err := input.JSON(sent, &send); err != nil {
			b.Fatal(err)
		}
	}
}
