//go:build unix

package runner_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestAnyOutputBecomesPlainText(t *testing.T) {
	b := sharedBot(t)
	b.run(t, "cat", "output") // which never reads its input
	for output, want := range map[string]string{
		"caf\xe9 \xff": "caf\uFFFD \uFFFD",
		"a\x00\x00b":   "ab",
		"\x1b[31mred\x1b[0m\x1b]0;title\x07\r\nx": "red\nx",
		"\xff\xfeo\x00k\x00\r\x00\n\x00":          "ok",
		strings.Repeat("語", 16384):                strings.Repeat("語", 16384),
	} {
		b.write(t, "output", output)
		b.asker.Send(t, b.room, strings.Repeat("語", 16000))
		assert.Equal(t, want, b.answerTo(t, b.ask(t, strings.Repeat("😀", 16350))).Body) // more than a pipe holds
	}
}

type attachment struct{ ID string }

func TestLongOutputGoesAsAFile(t *testing.T) {
	b := sharedBot(t)
	b.run(t, "cat", "output")
	for _, output := range []string{strings.Repeat("x", 16385), strings.Repeat("line \xff\x00\n", 400_000)} {
		b.write(t, "output", output)
		answer := b.answerTo(t, b.ask(t, "say a lot"))
		assert.Contains(t, answer.Body, "All of it is attached")
		files := hubtest.Read[struct{ Attachments []attachment }](b.asker.Get(t, b.room.Path("/messages/"+answer.ID)), http.StatusOK).Attachments
		require.Len(t, files, 1)
		assert.True(t, output == string(b.asker.Get(t, "/api/v1/files/"+files[0].ID).Body), "the file is the output") //nolint:testifylint // Too long to print.
	}
}
