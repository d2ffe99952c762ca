package compat_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// command is what --help says of one command, without the prose.
type command struct {
	// arguments are as in the usage line: REQUIRED, [OPTIONAL] or REPEATED....
	arguments []string
	flags     map[string]flag
}

// flag describes a setting too, since each setting is a flag of `serve` that names its environment variable.
type flag struct{ shorthand, valueType, variable, defaultValue string }

var (
	subcommandLine = regexp.MustCompile(`(?m)^  ([a-z][\w-]*) `)
	flagLine       = regexp.MustCompile(`(?m)^ +(?:-(\w), )?--([\w-]+)(?: (\S+))?  .*?(?: \[([A-Z0-9_]+)\])?(?: \(default (".*"|\d\S*|true|\[.*\])\))?$`)
)

// readCommands builds the program in a folder, and returns its commands by their full name.
func readCommands(t *testing.T, source string) map[string]command {
	binary := filepath.Join(t.TempDir(), "agenthub")
	run(t, source, "go", "build", "-buildvcs=false", "-o", binary, ".")
	commands := map[string]command{}
	var visit func(path []string)
	visit = func(path []string) {
		name, help := strings.Join(path, " "), run(t, ".", binary, slices.Concat(path[1:], []string{"--help"})...)
		commands[name] = parseHelp(name, help)
		for _, match := range subcommandLine.FindAllStringSubmatch(section(help, "Available Commands"), -1) {
			visit(slices.Concat(path, match[1:]))
		}
	}
	visit([]string{"agenthub"})
	require.Equal(t, flag{valueType: "string", variable: "PORT", defaultValue: `"3000"`}, commands["agenthub serve"].flags["port"])
	return commands
}

func section(help, title string) string {
	_, rest, _ := strings.Cut(help, "\n"+title+":\n")
	body, _, _ := strings.Cut(rest, "\n\n")
	return body
}

func parseHelp(name, help string) command {
	usage, _, _ := strings.Cut(section(help, "Usage"), "\n")
	parsed := command{arguments: strings.Fields(strings.NewReplacer(name, "", "[flags]", "", "[command]", "").Replace(usage)), flags: map[string]flag{}}
	for _, match := range flagLine.FindAllStringSubmatch(section(help, "Flags")+"\n"+section(help, "Global Flags"), -1) {
		parsed.flags[match[2]] = flag{shorthand: match[1], valueType: match[3], variable: match[4], defaultValue: match[5]}
	}
	return parsed
}

func breakingCommandChanges(released, current map[string]command) (changes []string) {
	for name, old := range released {
		now, found := current[name]
		if !found {
			changes = append(changes, name+": removed")
			continue
		}
		if !acceptsAll(now.arguments, old.arguments) {
			changes = append(changes, fmt.Sprintf("%s: arguments changed from %s to %s", name, old.arguments, now.arguments))
		}
		for flagName, before := range old.flags {
			after, found := now.flags[flagName]
			if before.shorthand == "" {
				after.shorthand = "" // a new shorthand breaks nothing
			}
			if !found {
				changes = append(changes, fmt.Sprintf("%s --%s: removed", name, flagName))
			} else if after != before {
				changes = append(changes, fmt.Sprintf("%s --%s: changed from %+v to %+v", name, flagName, before, after))
			}
		}
	}
	slices.Sort(changes)
	return changes
}

// acceptsAll reports whether every number of arguments that old allows is still allowed.
func acceptsAll(now, old []string) bool {
	for i, argument := range now {
		if required := argument[0] != '['; required && (i >= len(old) || old[i][0] == '[') {
			return false
		}
	}
	repeats := func(arguments []string) bool { return strings.Contains(strings.Join(arguments, " "), "...") }
	return repeats(now) || !repeats(old) && len(now) >= len(old)
}

func TestCommandChangesAreJudgedByTheirEffect(t *testing.T) {
	const help = `Send

Usage:
  hub send ROOM [TEXT...] [flags]

Flags:
      --json        print JSON
  -n, --limit int   how many [HUB_LIMIT] (default 50)
`
	for _, c := range []struct {
		old, changed string
		breaks       bool
	}{
		{"how many", "the count", false},
		{"ROOM", "[CHAT]", false},
		{"    --json", "-j, --json", false},
		{"[TEXT...]", "TEXT...", true},
		{"[TEXT...]", "[TEXT]", true},
		{"--json", "--yaml", true},
		{"-n, ", "    ", true},
		{" int ", " uint ", true},
		{"HUB_LIMIT", "HUB_MAX", true},
		{"50", "20", true},
	} {
		changes := breakingCommandChanges(
			map[string]command{"hub send": parseHelp("hub send", help)},
			map[string]command{"hub send": parseHelp("hub send", strings.Replace(help, c.old, c.changed, 1))})
		assert.Equal(t, c.breaks, len(changes) > 0, "%s to %s: %s", c.old, c.changed, changes)
	}
}
