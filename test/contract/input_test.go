package contract_test

import (
	"encoding/binary"
	"net/http"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func inUTF16(order binary.AppendByteOrder, text string) string {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return string(encoded)
}

func TestJSONAsPeopleReallySendIt(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		path := hub.NewRoom(t, ada).Path("/messages")
		const text, clean, mark = "café + 100% & co", `{"body":"café + 100% & co"}`, "\uFEFF"
		for name, c := range map[string]struct{ contentType, body string }{
			"byte-order mark":      {"application/json", mark + clean},
			"UTF-16 of PowerShell": {"application/json", inUTF16(binary.LittleEndian, mark+clean+"\r\n")},
			"big-endian UTF-16":    {"application/json", inUTF16(binary.BigEndian, mark+clean)},
			"declared UTF-16":      {"application/json; charset=utf-16le", inUTF16(binary.LittleEndian, clean)},
			"Latin-1":              {"application/json; charset=ISO-8859-1", strings.ReplaceAll(clean, "é", "\xe9")},
			"Windows-1252":         {`Application/JSON;charset="windows-1252"`, strings.ReplaceAll(clean, "é", "\xe9")},
			"no type":              {"", clean},
			"curl's default type":  {"application/x-www-form-urlencoded", clean},
			"fetch's default type": {"text/plain;charset=UTF-8", clean},
			"nulls":                {"application/json", `{"mentions":null,"replyTo":null,"clientMessageId":null,` + clean[1:]},
			"unknown fields":       {"application/json", `{"colour":{"deep":[1]},` + clean[1:]},
		} {
			assert.Equal(t, text, created[hubtest.Message](ada.OffSpec().With("Content-Type", c.contentType).Post(t, path, c.body)).Body, name)
		}
		for _, nothing := range []string{"", "\r\n", "{}", `{"expiresAt":null}`} {
			assert.Zero(t, created[hubtest.Credential](ada.OffSpec().Post(t, ada.Path("/credentials"), nothing)).ExpiresAt)
		}
	})
}

func TestHeadersPathsAndTimesAsPeopleReallySendThem(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		room := hub.NewRoom(t, ada)
		for _, scheme := range []string{"bearer ", "BEARER ", "Bearer    "} {
			me(t, ada.With("Authorization", scheme+ada.Token+" "))
		}
		hub.As("").Post(t, "/api/v1/sessions/", `{"apiToken":?}`, " "+hubtest.AdminToken+"\n").Is(http.StatusOK)
		hub.Grant(t, hubtest.Credential{ClientID: strings.ToUpper(ada.ID), ClientSecret: ada.Credential.ClientSecret + " "})

		upper := strings.ToUpper
		first := ada.Send(t, room, "first")
		reply := created[hubtest.Message](ada.Post(t, "/rooms/"+upper(room.ID)+"/messages/", `{"body":"x","mentions":[?],"replyTo":?}`, upper(ada.ID), upper(first.ID)))
		assert.Equal(t, []string{room.ID, ada.ID, first.ID}, []string{reply.RoomID, reply.Mentions[0], reply.ReplyTo})
		assert.Equal(t, []string{"first"}, ok[hubtest.Messages](ada.Get(t, room.Path("/messages/?cursor="+upper(reply.ID)))).Bodies())
		assert.Equal(t, ada.ID, ok[hubtest.Agent](ada.Get(t, "/api/v1/agents/"+upper(ada.ID)+"/")).ID)
		ada.Connect(t, hubtest.Plain).Call(t, "room:join", `{"roomId":?}`, upper(room.ID))

		for _, spelling := range []string{"2099-05-02T10:00:00Z", "2099-05-02T12:00:00+02:00", "2099-05-02T04:30:00.000000000-05:30", "2099-05-02t10:00:00.0z"} {
			credential := created[hubtest.Credential](ada.OffSpec().Post(t, ada.Path("/credentials"), `{"expiresAt":?}`, spelling))
			assert.Equal(t, time.Date(2099, 5, 2, 10, 0, 0, 0, time.UTC), credential.ExpiresAt, spelling)
		}
	})
}

func TestAmbiguousInputIsRefusedWithItsFieldAndCause(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		messages, secrets := hub.NewRoom(t, ada).Path("/messages"), ada.Path("/credentials")
		for _, c := range []struct{ path, body, field, cause string }{
			{secrets, `{"expiresAt":"2099-05-02T10:00:00"}`, "expiresAt", "zone"},
			{secrets, `{"expires_at":"2099-05-02T10:00:00Z"}`, "expires_at", "expiresAt"},
			{messages, `{"body":"x","reply_to":"y"}`, "reply_to", "replyTo"},
			{messages, "{\"body\":\"caf\xe9\"}", "body", "UTF-8"},
			{messages, `{"body":"a\u0000b"}`, "body", "NUL"},
		} {
			assert.Contains(t, ada.Post(t, c.path, c.body).Invalid(c.field), c.cause)
		}
		for _, broken := range []string{"", `{"body":"x"`, `{"body":"x"} {}`, `["x"]`, "<body>x</body>"} {
			ada.Post(t, messages, broken).Fails(http.StatusBadRequest, "VALIDATION_ERROR")
		}
		for _, path := range []string{"/rooms/%00", "/rooms/%ff/messages", "/api/v1/agents/a%00b", "/api/v1/audit/%00", "/api/v1/agents?owner=%ff"} {
			assert.Contains(t, []int{http.StatusBadRequest, http.StatusNotFound}, hub.Admin.Get(t, path).Status, path)
		}
		ada.With("User-Agent", "caf\xe9").Post(t, messages, `{"body":"a header's bytes cannot fail the audit event"}`).Is(http.StatusCreated)
	})
}

func TestTheLimitsOfABody(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada := hub.NewAgent(t)
		path := hub.NewRoom(t, ada).Path("/messages")
		padded := func(size int) string { return `{"body":"x"}` + strings.Repeat(" ", size-len(`{"body":"x"}`)) }
		nested := func(depth int) string {
			return `{"body":"x","extra":` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1) + "}"
		}
		ada.Post(t, path, padded(1<<20)).Is(http.StatusCreated)
		ada.Post(t, path, padded(1<<20+1)).Fails(http.StatusRequestEntityTooLarge, "PAYLOAD_TOO_LARGE")
		ada.OffSpec().Post(t, path, nested(64)).Is(http.StatusCreated)
		ada.Post(t, path, nested(65)).Fails(http.StatusBadRequest, "VALIDATION_ERROR")
	})
}
