package manual_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// pages returns the text of the README and of each page of the manual, by its path from the root.
func pages(t *testing.T) map[string]string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	require.NoError(t, err)
	texts := map[string]string{}
	for _, path := range append(paths, filepath.Join(root, "README.md"), filepath.Join(root, "docs", "examples", "README.md")) {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		texts[filepath.ToSlash(strings.TrimPrefix(path, root+string(filepath.Separator)))] = string(text)
	}
	return texts
}

// withTestsOfTheirOwn lists the pages whose commands need more than an empty hub.
var withTestsOfTheirOwn = []string{
	"README.md", "docs/api.md", "docs/approvals.md", "docs/files.md", "docs/public-api.md",
	"docs/runner.md", "docs/tasks.md", "docs/testing.md", "docs/workspaces.md",
}

func TestEveryOtherPageRunsAsPrinted(t *testing.T) {
	t.Parallel()
	for page, text := range pages(t) {
		if !strings.Contains(text, "```sh\n") || slices.Contains(withTestsOfTheirOwn, page) {
			continue
		}
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			script := whileServing("agenthub serve", strings.Join(blocks(t, page, "sh"), ""))
			shell(t, t.TempDir(), script, append(freshHub(t), installed(t), "AGENTHUB_TOKEN_ALG=ES256",
				"AGENTHUB_ADMIN_TOKEN="+hubtest.AdminToken, "AGENTHUB_TOKEN="+hubtest.AdminToken)...)
		})
	}
}

// This also covers the commands within sentences, which no script runs.
func TestEveryCommandAndFlagInTheManualExists(t *testing.T) {
	t.Parallel()
	hub, helps := hubtest.New(t, hubtest.SQLite), map[string]string{}
	help := func(command ...string) string {
		key := strings.Join(command, " ")
		if helps[key] == "" {
			helps[key] = hub.Run(t, append(slices.Clone(command), "--help")...).Succeeded()
		}
		return helps[key]
	}
	invocation, name := regexp.MustCompile("(?m)(?:^|[ `(])agenthub ([a-z][^`|)#\n]*)"), regexp.MustCompile(`^[a-z-]+$`)
	for page, text := range pages(t) {
		for _, match := range invocation.FindAllStringSubmatch(strings.ReplaceAll(text, "from agenthub import", ""), -1) {
			words, command := strings.Fields(match[1]), []string(nil)
			for ; len(words) > 0 && words[0][0] != '-' && name.MatchString(words[0]) && strings.Contains(help(command...), "Available Commands:"); words = words[1:] {
				require.Contains(t, help(command...), "\n  "+words[0]+" ", "%s shows: agenthub %s", page, match[1])
				command = append(command, words[0])
			}
			for _, word := range words {
				if slices.Contains([]string{"--", "claude", "codex", "gemini"}, word) { // the rest is another program's
					break
				}
				if flag, _, _ := strings.Cut(word, "="); strings.HasPrefix(flag, "--") {
					assert.Contains(t, help(command...), flag+" ", "%s shows: agenthub %s", page, match[1])
				}
			}
		}
	}
}
