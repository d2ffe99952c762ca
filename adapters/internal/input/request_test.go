package input_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/domain/fault"
)

func post(contentType, body string) *http.Request {
	r := httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body))
	r.Header.Set("Content-Type", contentType)
	return r
}

func inUTF16(t *testing.T, text string, order unicode.Endianness, bom unicode.BOMPolicy) string {
	t.Helper()
	encoded, err := unicode.UTF16(order, bom).NewEncoder().String(text)
	require.NoError(t, err)
	return encoded
}

func TestBodyReadsEveryEncoding(t *testing.T) {
	const text, sent = "é€😀\uFFFD", "{\"body\":\"é€😀\uFFFD\"}\r\n"
	for name, c := range map[string]struct{ contentType, body, want string }{
		"no type":           {"", sent, text},
		"curl's form type":  {"application/x-www-form-urlencoded", sent, text},
		"malformed type":    {"json;;", sent, text},
		"declared UTF-8":    {`application/json; charset="UTF-8"`, sent, text},
		"BOM beats header":  {"text/plain; charset=iso-8859-1", "\uFEFF" + sent, text},
		"UTF-16LE with BOM": {"application/json; charset=utf-8", inUTF16(t, sent, unicode.LittleEndian, unicode.UseBOM), text},
		"UTF-16BE with BOM": {"", inUTF16(t, sent, unicode.BigEndian, unicode.UseBOM), text},
		"UTF-16LE":          {"", inUTF16(t, sent, unicode.LittleEndian, unicode.IgnoreBOM), text},
		"UTF-16BE":          {"application/json; charset=utf-16", inUTF16(t, sent, unicode.BigEndian, unicode.IgnoreBOM), text},
		"Latin-1":           {"application/json; charset=ISO-8859-1", "{\"body\":\"caf\xe9\"}", "café"},
		"Windows-1252":      {"application/json;Charset=windows-1252", "{\"body\":\"\x80\"}", "€"},
		"Shift JIS":         {"application/json; charset=shift_jis", "{\"body\":\"\x95\x5c\"}", "表"},
		"empty":             {"application/json", "", ""},
		"only a BOM":        {"", "\xff\xfe", ""},
	} {
		var got request
		require.NoError(t, input.Body(post(c.contentType, c.body), &got), name)
		assert.Equal(t, c.want, got.Body, name)
	}
}

func TestBodyRefusesWhatItWouldHaveToGuess(t *testing.T) {
	loneSurrogate := strings.Replace(inUTF16(t, `{"body":"x"}`, unicode.BigEndian, unicode.UseBOM), "\x00x", "\xd8\x3d", 1)
	for _, c := range []struct{ contentType, body, name, reason string }{
		{"application/json", "{\"body\":\"caf\xe9\"}", "body", "charset"},
		{"application/json; charset=us-ascii", "{\"body\":\"caf\xe9\"}", "body", "charset"},
		{"application/json; charset=shift_jis", "{\"body\":\"\xfd\"}", "body", "charset"},
		{"application/json; charset=klingon", "{}", "Content-Type", "unknown charset"},
		{"", loneSurrogate, "body", "charset"},
		{"", "{\x00}\x00\n", "payload", "charset"},
	} {
		requireProblem(t, input.Body(post(c.contentType, c.body), &request{}), c.name, c.reason)
	}
	_, err := input.Bytes(post("", "caf\xe9"))
	requireProblem(t, err, "payload", "charset")
}

func TestBodyLimit(t *testing.T) {
	full := "{}" + strings.Repeat(" ", 1<<20-2)
	require.NoError(t, input.Body(post("", full), &request{}))
	require.ErrorIs(t, input.Body(post("", full+" "), &request{}), fault.ErrTooLarge)

	chunked := post("", full+" ")
	chunked.ContentLength = -1
	require.ErrorIs(t, input.Body(chunked, &request{}), fault.ErrTooLarge)
}

func TestForm(t *testing.T) {
	want := request{Body: "a b&", Mentions: []string{"x", "y"}}
	for _, sent := range []string{"body=a+b%26&mentions=x&mentions=y&role=\r\n", ` {"body":"a b&","mentions":["x","y"]}`} {
		var got request
		require.NoError(t, input.Form(post("application/json", sent), &got))
		assert.Equal(t, want, got)
	}
	requireProblem(t, input.Form(post("", "body=a&body=a"), &request{}), "body", "more than once")
	requireProblem(t, input.Form(post("", "body=100%"), &request{}), "payload", "percent-encode")
	requireProblem(t, input.Form(post("multipart/form-data; boundary=b", "--b"), &request{}), "payload", "multipart")
}

func query(t *testing.T, raw string) (request, error) {
	t.Helper()
	values, err := url.ParseQuery(raw)
	require.NoError(t, err)
	var got request
	err = input.Query(values, &got)
	return got, err
}

func TestQuery(t *testing.T) {
	got, err := query(t, "limit=5&seq=0&unread=True&wait=1.5&role=&other=1&other=2&fromDate=2026-05-02&toDate=2026-05-02")

	require.NoError(t, err)
	day := time.Date(2026, 5, 2, 0, 0, 0, 0, time.UTC)
	assert.Equal(t, request{
		paging: paging{5}, Seq: new(int64(0)), Unread: true,
		Wait: input.Seconds{Duration: 1500 * time.Millisecond},
		From: input.DayStart{Time: day}, To: input.DayEnd{Time: day.Add(24*time.Hour - time.Microsecond)},
	}, got)
}

func TestQueryRefuses(t *testing.T) {
	for _, c := range []struct{ sent, name, reason string }{
		{"limit=ten", "limit", "must be a whole number"},
		{"limit=0x10", "limit", "must be a whole number"},
		{"limit=1_0", "limit", "must be a whole number"},
		{"limit=500", "limit", "must be at most 100"},
		{"limit=1&limit=2", "limit", "more than once"},
		{"wait=NaN", "wait", "must be a number of seconds"},
		{"unread=maybe", "unread", "must be true or false"},
		{"from_date=2026-05-02", "from_date", "must be spelled fromDate"},
		{"body=%00", "body", "NUL"},
		{"body=caf%e9", "body", "UTF-8"},
		{"scopes=all", "scopes", "JSON body"},
		{"expiresAt=2026-05-02", "expiresAt", "no time of day"},
		{"expiresAt=2026-05-02T10:00:00", "expiresAt", "no time zone"},
		{"toDate=2026-05-02+10:00", "toDate", "no time zone"},
		{"toDate=02/05/2026", "toDate", "must be a date like"},
		{"toDate=2026-02-30", "toDate", "exists"},
		{"expiresAt=0001-01-01T00:00:00Z", "expiresAt", "out of range"},
		{"expiresAt=9999-12-31T23:00:00-02:00", "expiresAt", "out of range"},
	} {
		_, err := query(t, c.sent)
		requireProblem(t, err, c.name, c.reason)
	}
}

func TestTimeForms(t *testing.T) {
	want := time.Date(2026, 5, 2, 10, 0, 0, 0, time.UTC)
	for _, sent := range []string{
		"2026-05-02T10:00:00Z", "2026-05-02t10:00:00z", "2026-05-02+10:00:00Z", "2026-05-02T10:00Z",
		"2026-05-02T10:00:00.000000000000Z", "2026-05-02T10:00:00,0Z", "2026-05-02T09:59:60Z",
		"2026-05-02T12:00:00%2B02:00", "2026-05-02T12:00:00+02:00", "2026-05-02+15:30:00+0530",
		"2026-05-02T05:00:00-05", "2026-05-02T10:00:00-00:00",
	} {
		got, err := query(t, "expiresAt="+sent+"&fromDate="+sent+"&toDate="+sent)
		require.NoError(t, err, sent)
		assert.Equal(t, []time.Time{want, want, want}, []time.Time{got.ExpiresAt.Time, got.From.Time, got.To.Time}, sent)
	}
}

func FuzzForm(f *testing.F) {
	f.Add("", "body=a&wait=1.5&toDate=2026-05-02T10:00:00+02:00")
	f.Add("text/plain; charset=shift_jis", "{\"body\":\"\x95\x5c\"}")
	f.Add("", "\xff\xfe{\x00}\x00")
	f.Fuzz(func(t *testing.T, contentType, body string) {
		var got request
		if err := input.Form(post(contentType, body), &got); err != nil {
			require.ErrorIs(t, err, fault.ErrValidation)
			return
		}
		require.True(t, utf8.ValidString(got.Body))
		require.NotContains(t, got.Body, "\x00")
	})
}
