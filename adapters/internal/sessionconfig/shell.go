package sessionconfig

import (
	"regexp"
	"runtime"
	"strings"
)

var needsNoQuotes = regexp.MustCompile(`^[\w./:-]+$`)

// ShellWord quotes text, if need be, for this system's shell.
func ShellWord(text string) string {
	switch {
	case needsNoQuotes.MatchString(text):
		return text
	case runtime.GOOS == "windows":
		return `"` + text + `"`
	default:
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
}
