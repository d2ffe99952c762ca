package lock

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// The bounds that keep the comparison of two patterns short.
const (
	maxPathBytes    = 1024
	maxGlobLength   = 256
	maxAlternatives = 64
)

const (
	globCharacters = "*?{"
	// anyDepth is the part of a path that stands for any number of parts.
	anyDepth = "**"
)

var (
	errTooManyAlternatives = fmt.Errorf("must expand to at most %d alternatives", maxAlternatives)
	errLeavesRoot          = errors.New("must not use .. in a glob, or to leave its root")
)

// Pattern is a name or a glob: a set of paths.
type Pattern struct {
	text string
	// alternatives have no braces. Each is a list of parts, which are anyDepth or may hold * and ?.
	alternatives [][]string
}

// Parse reads a name or a glob. Its error reads on from the name of a field.
func Parse(text string) (Pattern, error) {
	isGlob := strings.ContainsAny(text, globCharacters)
	switch {
	case strings.TrimSpace(text) == "":
		return Pattern{}, errors.New("must not be blank")
	case !utf8.ValidString(text) || strings.ContainsRune(text, 0):
		return Pattern{}, errors.New("must be valid UTF-8 without a NUL character")
	case len(text) > maxPathBytes:
		return Pattern{}, fmt.Errorf("must be at most %d bytes", maxPathBytes)
	case isGlob && utf8.RuneCountInString(text) > maxGlobLength:
		return Pattern{}, fmt.Errorf("must be at most %d characters, as it is a glob", maxGlobLength)
	}
	text, err := normalize(text, !isGlob)
	if err != nil {
		return Pattern{}, err
	}
	alternatives, err := expand(text)
	pattern := Pattern{text: text}
	for _, alternative := range alternatives {
		if alternative, err = normalize(alternative, false); err != nil {
			break
		}
		pattern.alternatives = append(pattern.alternatives, split(alternative))
	}
	return pattern, err
}

// String returns the normalized text, which parses to the same pattern.
func (p Pattern) String() string { return p.text }

// Stem returns the parts of a normalized path before its first wildcard, each followed
// by a slash. Two paths can overlap only if the stem of one begins with that of the other.
func Stem(path string) string {
	if path == "." {
		return ""
	}
	if i := strings.IndexAny(path, globCharacters); i >= 0 {
		return path[:strings.LastIndexByte(path[:i], '/')+1]
	}
	return strings.TrimSuffix(path, "/") + "/"
}

// normalize keeps a last slash, which marks a folder. The root is ".".
func normalize(text string, mayGoUp bool) (string, error) {
	var parts []string
	isFolder := false
	for part := range strings.SplitSeq(strings.ReplaceAll(text, `\`, "/"), "/") {
		isFolder = part == "" || part == "." || part == ".."
		switch {
		case !isFolder:
			parts = append(parts, part)
		case part != "..":
		case !mayGoUp || len(parts) == 0:
			return "", errLeavesRoot
		default:
			parts = parts[:len(parts)-1]
		}
	}
	if len(parts) == 0 {
		return ".", nil
	}
	if isFolder {
		parts = append(parts, "")
	}
	return strings.Join(parts, "/"), nil
}

// split turns a normalized alternative into parts, and lets a folder cover what is below it.
func split(path string) []string {
	if path == "." {
		return []string{anyDepth}
	}
	path, isFolder := strings.CutSuffix(path, "/")
	parts := strings.Split(path, "/")
	if isFolder || !strings.ContainsAny(path, "*?") && !strings.Contains(parts[len(parts)-1], ".") {
		parts = append(parts, anyDepth)
	}
	return parts
}

// expand rewrites a pattern as alternatives that have no {a,b}, and ** only as a whole part.
func expand(text string) (done []string, err error) {
	for pending := []string{text}; len(pending) > 0; {
		next := pending[0]
		choices := expandBraces(next)
		if choices == nil {
			choices = expandInnerDepth(next)
		}
		if choices == nil {
			done = append(done, next)
		}
		if pending = append(pending[1:], choices...); len(done)+len(pending) > maxAlternatives {
			return nil, errTooManyAlternatives
		}
	}
	return done, nil
}

// expandBraces expands the first pair of braces that has a comma of its own. Any others are literal.
func expandBraces(text string) (choices []string) {
	for start := range len(text) {
		if text[start] != '{' {
			continue
		}
		if cuts := cutsOfBraces(text, start); len(cuts) > 2 {
			for i := range len(cuts) - 1 {
				choices = append(choices, text[:start]+text[cuts[i]+1:cuts[i+1]]+text[cuts[len(cuts)-1]+1:])
			}
			return choices
		}
	}
	return nil
}

// cutsOfBraces returns where the opening brace, its commas and its closing brace are, or nil if it is never closed.
func cutsOfBraces(text string, start int) []int {
	cuts, depth := []int{start}, 0
	for i := start + 1; i < len(text); i++ {
		switch {
		case text[i] == '{':
			depth++
		case text[i] == '}' && depth == 0:
			return append(cuts, i)
		case text[i] == '}':
			depth--
		case text[i] == ',' && depth == 0:
			cuts = append(cuts, i)
		}
	}
	return nil
}

// expandInnerDepth rewrites the first ** that is not a whole part, as in src/**.go, so that it crosses folders too.
func expandInnerDepth(text string) []string {
	parts := strings.Split(text, "/")
	for i, part := range parts {
		if before, after, found := strings.Cut(part, anyDepth); found && part != anyDepth {
			after = strings.TrimLeft(after, "*")
			with := func(inner string) string {
				return strings.Join(slices.Concat(parts[:i], []string{before + inner + after}, parts[i+1:]), "/")
			}
			return []string{with("*"), with("*/**/*")}
		}
	}
	return nil
}
