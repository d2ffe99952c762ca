//go:build unix

package runner_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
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
