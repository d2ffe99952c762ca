package cli

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestPlainStripsWhatTerminalsObey(t *testing.T) {
	for sent, want := range map[string]string{
		"\x1b[31;1mred\x1b[0m": "red",
		"a\u009b2Jb":           "ab",
		"a\x1b]0;title\x07b":   "ab",
		"\x1b]8;;https://example.com\x1b\\a\x1b]8;;\x1b\\": "a",
		"a\x1bP+q\x1b\\b\x1bc":                             "ab",
		"a\x1b]0;unfinished":                               "a0;unfinished",
		"\x1b\x1b[0m[31mx":                                 "[31mx",
		"safe\rfake\b\x7f\x07":                             "safefake",
		"a\u202Eb\u2066c\u2028":                            "abc",
		"é 表 👩\u200D💻\n\tnext":                             "é 表 👩\u200D💻\n\tnext",
	} {
		assert.Equal(t, want, stripControls(sent), "%q", sent)
	}
}

func TestJSONOutputLosesNothingAndIsSafe(t *testing.T) {
	const sent = "<a>\x1b[2J\u009b2J\u202E\x7f\r\n"
	var printed strings.Builder

	require.NoError(t, output{stdout: &printed, json: true}.result(sent, ""))

	assert.Equal(t, stripControls(printed.String()), printed.String())
	var read string
	require.NoError(t, json.Unmarshal([]byte(printed.String()), &read))
	assert.Equal(t, sent, read)
}

func TestAPlanIsShownWholeAndReadably(t *testing.T) {
	assert.Equal(t, `"a && b > c \\u003c \u001b"`, unescapeHTML([]byte(`"a \u0026\u0026 b \u003e c \\u003c \u001b"`)))
	assert.Equal(t, `é\u200b\udb40\udc41\u001b`, escapeInvisible("é\u200B\U000E0041\x1b"))
}

func TestTimeFlag(t *testing.T) {
	var got time.Time
	require.NoError(t, timeFlag{into: &got, past: true}.Set("7d"))
	assert.WithinDuration(t, time.Now().Add(-7*24*time.Hour), got, time.Hour)

	require.NoError(t, timeFlag{into: &got, endOfDay: true}.Set("2026-05-02"))
	assert.Equal(t, time.Date(2026, 5, 2, 23, 59, 59, 999999000, time.UTC), got)

	require.ErrorContains(t, timeFlag{into: &got}.Set("2026-05-02T10:00:00"), "no time zone")
	require.Error(t, timeFlag{into: &got}.Set(""))
}

func TestSpanFlag(t *testing.T) {
	var got time.Duration
	for text, want := range map[string]time.Duration{"30": 30 * time.Second, "1m30s": 90 * time.Second, "2d": 48 * time.Hour} {
		require.NoError(t, spanFlag{&got}.Set(text))
		assert.Equal(t, want, got)
	}
	require.Error(t, spanFlag{&got}.Set("-5s"))
}

func TestEveryCommandHasHelpWithAnExampleOfItself(t *testing.T) {
	root := &cobra.Command{Use: "agenthub"}
	root.AddCommand(Commands("test")...)
	var check func(parent *cobra.Command)
	check = func(parent *cobra.Command) {
		for _, cmd := range parent.Commands() {
			assert.NotEmpty(t, cmd.Short, cmd.CommandPath())
			assert.Contains(t, cmd.Example, cmd.CommandPath())
			check(cmd)
		}
	}
	check(root)
}
