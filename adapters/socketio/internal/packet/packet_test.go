package packet

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func raw(values ...string) []json.RawMessage {
	args := []json.RawMessage{}
	for _, value := range values {
		args = append(args, json.RawMessage(value))
	}
	return args
}

var valid = map[string]Packet{
	`0`:                        {Type: Connect, Namespace: "/"},
	`0/chat`:                   {Type: Connect, Namespace: "/chat"},
	`0/chat,{"a":"b,c"}`:       {Type: Connect, Namespace: "/chat", Object: json.RawMessage(`{"a":"b,c"}`)},
	`1/chat,`:                  {Type: Disconnect, Namespace: "/chat"},
	`2["a"]`:                   {Type: Event, Namespace: "/", Name: "a", Args: raw()},
	`2[7,null]`:                {Type: Event, Namespace: "/", Name: "7", Args: raw("null")},
	`20["\u0061\""]`:           {Type: Event, Namespace: "/", HasID: true, Name: `a"`, Args: raw()},
	`2/x,12[ "a" , [1, 2] ,3]`: {Type: Event, Namespace: "/x", HasID: true, ID: 12, Name: "a", Args: raw("[1, 2]", "3")},
	`2["a","],\\",{"}":"\""}]`: {Type: Event, Namespace: "/", Name: "a", Args: raw(`"],\\"`, `{"}":"\""}`)},
	"2[\"a\",\"\xff\\u0000\"]": {Type: Event, Namespace: "/", Name: "a", Args: raw("\"\xff\\u0000\"")},
	`35[]`:                     {Type: Ack, Namespace: "/", HasID: true, ID: 5, Args: raw()},
	`52-/x,9["a",{}]`:          {Type: Event, Namespace: "/x", Attachments: 2, HasID: true, ID: 9, Name: "a", Args: raw("{}")},
	`61-9[{}]`:                 {Type: Ack, Namespace: "/", Attachments: 1, HasID: true, ID: 9, Args: raw("{}")},
}

var invalid = map[string]error{
	``: errType, `7`: errType, `4{"message":"only servers refuse"}`: errType,
	`0[]`: errPayload, `0{`: errPayload, `0 `: errPayload, `1{}`: errPayload, "0/\xff": errNamespace,
	`2`: errPayload, `2{}`: errPayload, `2x["a"]`: errPayload, `2["a"]]`: errPayload, `2["a"],["b"]`: errPayload,
	`2["a",]`: errPayload, `2["a", ]`: errPayload, `2[,"a"]`: errPayload, `2["a",{]}]`: errPayload,
	`2["a",nope]`: errPayload, `2["a\"]`: errPayload, `2["a" 1]`: errPayload,
	`2[]`: errName, `2[{}]`: errName, `2[null]`: errName,
	`3[]`: errID, `299999999999999999999["a"]`: errID,
	`5["a"]`: errAttachments, `50-["a"]`: errAttachments, `565-["a"]`: errAttachments, `5+1-["a"]`: errAttachments,
}

func TestParse(t *testing.T) {
	for text, want := range valid {
		got, err := Parse([]byte(text))
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
	for text, want := range invalid {
		_, err := Parse([]byte(text))
		require.ErrorIs(t, err, want, text)
	}
}

func TestParseLeavesDepthToTheApplication(t *testing.T) {
	for _, depth := range []int{65, maxCheckedDepth, maxCheckedDepth + 1} {
		deep := strings.Repeat("[", depth) + strings.Repeat("]", depth)
		got, err := Parse([]byte(`2["a",` + deep + `]`))
		require.NoError(t, err)
		assert.Equal(t, raw(deep), got.Args)
	}
}

func TestParseBoundsTheArguments(t *testing.T) {
	_, err := Parse([]byte(`2["a"` + strings.Repeat(",1", maxValues) + `]`))
	require.ErrorIs(t, err, errTooMany)
}

func TestEncodeWritesAnEmptyArgumentAsNull(t *testing.T) {
	assert.Equal(t, `42["a",null]`, string(Packet{Type: Event, Namespace: "/", Name: "a", Args: raw("")}.Encode('4')))
}

func FuzzParse(f *testing.F) {
	for text := range valid {
		f.Add([]byte(text))
	}
	for text := range invalid {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if len(data) > maxValues {
			return
		}
		// The splitter must agree with encoding/json, both on what is an array and on its values.
		var want []json.RawMessage
		isArray := json.Unmarshal(data, &want) == nil && want != nil
		values, err := splitArray(data)
		require.Equal(t, isArray, err == nil)
		if isArray {
			require.Equal(t, want, values)
		}

		parsed, err := Parse(data)
		if err != nil || !utf8.ValidString(parsed.Name) {
			return
		}
		again, err := Parse(parsed.Encode('4')[1:])
		require.NoError(t, err)
		require.Equal(t, parsed, again)
	})
}

func BenchmarkParse(b *testing.B) {
	data := []byte(`2/agents,17["message:send",{"roomId":"general","body":"` + strings.Repeat("x", 200) + `"}]`)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Parse(data); err != nil {
			b.Fatal(err)
		}
	}
}
