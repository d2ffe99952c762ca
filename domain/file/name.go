package file

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxNameLength is in code points.
const MaxNameLength = 255

// DefaultName is the name of a file that was given none.
const DefaultName = "file"

// maxSafeNameBytes leaves room for a suffix within the 255 bytes that file systems allow.
const maxSafeNameBytes = 200

var windowsDevice = regexp.MustCompile(`(?i)^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)`)

// SafeName turns a name into one that can be created in a folder on any system. The
// result has no folder part, is not hidden, and cannot be taken for a command's option.
func SafeName(name string) string {
	name = strings.TrimRight(name, `/\`)
	name = strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) || strings.ContainsRune(`<>:"|?*`, r) {
			return '_'
		}
		return r
	}, name[strings.LastIndexAny(name, `/\`)+1:])
	for len(name) > maxSafeNameBytes { // from the front, to keep the extension
		_, width := utf8.DecodeRuneInString(name)
		name = name[width:]
	}
	name = strings.TrimRight(name, ". ")
	switch {
	case name == "":
		return DefaultName
	case strings.ContainsAny(name[:1], ".- ~"), windowsDevice.MatchString(name):
		return "_" + name
	default:
		return name
	}
}
