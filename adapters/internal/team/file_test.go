package team_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/agenthub-go/agenthub/adapters/internal/team"
)

const sample = `# Café
agents:
  Coder: &base
    run: claude --model opus
    dir: app
    tasks: yes
    timeout: 5m
    instructions: |
      Écris le code.
      Then stop.
  shouter:
    <<: *base
    run: [tr, a-z, 007]
    from: admin, @coder
rooms:
  "#general": {members: ["@CODER", shouter]}
`

func load(t *testing.T, dir, content string) (*team.File, error) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Join(dir, "app"), 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "agenthub.yaml"), []byte(content), 0o600))
	return team.Load(filepath.Join(dir, "agenthub.yaml"))
}

func TestTheFileReadsTheSameHoweverItWasSaved(t *testing.T) {
	dir := t.TempDir()
	want, err := load(t, dir, sample)
	require.NoError(t, err)
	coder, shouter := want.Agents[0].Runner, want.Agents[1].Runner
	assert.Equal(t, []string{"claude", "--model", "opus"}, coder.Command)
	assert.Equal(t, filepath.Join(dir, "app"), coder.Dir)
	assert.Equal(t, "Écris le code.\nThen stop.", coder.Instructions)
	assert.True(t, coder.Tasks)
	assert.Equal(t, []string{"tr", "a-z", "007"}, shouter.Command)
	assert.Equal(t, []string{"admin", "coder"}, shouter.From)
	assert.Equal(t, 5*time.Minute, shouter.Timeout)
	assert.Equal(t, []team.Room{{Slug: team.Name{Text: "general", Line: 16}, Members: []team.Name{{"coder", 16}, {"shouter", 16}}}}, want.Rooms)

	windows := strings.ReplaceAll(sample, "\n", "\r\n")
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		encoded, err := unicode.UTF16(order, mark).NewEncoder().String(windows)
		require.NoError(t, err)
		return encoded
	}
	for name, saved := range map[string]string{
		"CRLF": windows, "CR": strings.ReplaceAll(sample, "\n", "\r"), "byte-order mark": "\uFEFF" + windows,
		"UTF-16LE": utf16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE": utf16(unicode.BigEndian, unicode.UseBOM),
		"unmarked UTF-16LE": utf16(unicode.LittleEndian, unicode.IgnoreBOM), "unmarked UTF-16BE": utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"no last line end": strings.TrimSpace(sample), "a closing ---": sample + "---\n",
	} {
		got, err := load(t, dir, saved)
		require.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

func TestAMistakeNamesItsLineAndKey(t *testing.T) {
	for _, mistake := range []struct{ old, typed, want string }{
		{"instructions:", "instuctions:", "line 8: agents.Coder has no key 'instuctions'. The nearest is 'instructions'"},
		{"timeout: 5m", "max-hops: 3", "line 7: agents.Coder has no key 'max-hops'. The nearest is 'maxHops'"},
		{"rooms:", "room:", "line 15: the file has no key 'room'. The nearest is 'rooms'"},
		{"5m", "5", "line 7: agents.Coder.timeout must be a time with its unit"},
		{"timeout: 5m", "parallel: 0", "line 7: agents.Coder.parallel must be a whole number"},
		{"yes", "maybe", "line 6: agents.Coder.tasks must be true or false"},
		{"dir: app", "dir: ap", "line 5: agents.Coder.dir must be a folder that exists"},
		{"--model opus", "| tee log", "line 4: agents.Coder.run goes through no shell"},
		{"    run: claude --model opus\n", "", "line 3: agents.Coder needs 'run'"},
		{"admin, @coder", "[]", "line 14: agents.shouter.from names nobody"},
		{"  shouter:", "  coder:", "line 11: agents has 'coder' already, at line 3"},
		{"  shouter:", "  shout_er:", `line 11: "shout_er" in agents is not a name`},
		{`{members: ["@CODER", shouter]}`, "[coder]", "line 16: rooms.#general must consist of 'key: value' pairs"},
		{"    tasks", "\ttasks", "line 6: this is not valid YAML, near 'tasks'.*spaces, not tabs"},
		{"    timeout", "   timeout", "line 7: this is not valid YAML, near 'timeout'"},
		{"007]", "007", "line 13: this is not valid YAML, near 'run'"},
		{`"@CODER"`, "@coder", "line 16: .*quotes round a value that starts with @"},
		{"dir: app", "queue: a: b", "line 5: .*quotes round a value that contains"},
		{"Écris", "\xc9cris", "line 9: this is not UTF-8"},
		{"rooms:", "---\nrooms:", "line 16: a second document"},
		{sample, "", "line 1: there are no agents"},
	} {
		_, err := load(t, t.TempDir(), strings.Replace(sample, mistake.old, mistake.typed, 1))
		require.Error(t, err, mistake.want)
		assert.Regexp(t, "agenthub.yaml, "+mistake.want, err.Error())
	}
}
