package lock

import (
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// maxSteps bounds the characters that one request may compare, to a few tenths of a second.
const maxSteps = 20_000_000

var errTooComplex = fault.Field("paths", "take too long to compare with the locks that are held; use fewer or simpler globs")

// Conflict is a lock that stands in the way of another.
type Conflict struct {
	Lock Lock
	// Wanted is the path that was asked for, and Held the lock's path that overlaps it.
	Wanted, Held string
}

// Conflicts returns those of the locks that l cannot be held together with.
func (l Lock) Conflicts(held []Lock) ([]Conflict, error) {
	return Overlapping(l.Paths, slices.DeleteFunc(slices.Clone(held), func(other Lock) bool {
		return other.Namespace != l.Namespace || other.Shared && l.Shared
	}))
}

// Overlapping returns the locks for which some path matches both one of theirs and one of the paths given.
func Overlapping(paths []string, held []Lock) ([]Conflict, error) {
	var c comparison
	var conflicts []Conflict
	wanted, err := parseAll(paths)
	if err != nil {
		return nil, err
	}
	for _, other := range held {
		patterns, err := parseAll(other.Paths)
		if err != nil {
			return nil, err
		}
		if conflict, found := c.firstOverlap(wanted, patterns); found {
			conflict.Lock = other
			conflicts = append(conflicts, conflict)
		}
		if c.exhausted() {
			return nil, errTooComplex
		}
	}
	return conflicts, nil
}

// Covered returns those of the files that one of the paths matches. A file's name has no wildcards, and nothing is below it.
func Covered(paths, files []string) (covered []string) {
	var alternatives [][]string
	for _, path := range paths {
		pattern, _ := Parse(path) // one that does not parse matches nothing
		alternatives = append(alternatives, pattern.alternatives...)
	}
	fits := func(part, name string) bool {
		return matches([]rune(part), []rune(name), '*', func(x, y rune) bool { return x == y || x == '?' })
	}
	for _, file := range files {
		clean, _ := normalize(file, true)
		names := strings.Split(strings.TrimSuffix(clean, "/"), "/")
		if slices.ContainsFunc(alternatives, func(parts []string) bool { return matches(parts, names, anyDepth, fits) }) {
			covered = append(covered, file)
		}
	}
	return covered
}

func parseAll(paths []string) (patterns []Pattern, err error) {
	patterns = make([]Pattern, len(paths))
	for i := 0; err == nil && i < len(paths); i++ {
		patterns[i], err = Parse(paths[i])
	}
	return patterns, err
}

// comparison counts its steps. Once it is exhausted, its answers mean nothing.
type comparison struct{ steps int }

func (c *comparison) exhausted() bool { return c.steps > maxSteps }

func (c *comparison) firstOverlap(wanted, held []Pattern) (Conflict, bool) {
	for _, a := range wanted {
		for _, b := range held {
			if c.patterns(a, b) {
				return Conflict{Wanted: a.text, Held: b.text}, true
			}
		}
	}
	return Conflict{}, false
}

func (c *comparison) patterns(a, b Pattern) bool {
	for _, x := range a.alternatives {
		for _, y := range b.alternatives {
			if c.steps += len(x) + len(y); c.exhausted() || intersect(x, y, anyDepth, c.parts) {
				return true
			}
		}
	}
	return false
}

func (c *comparison) parts(a, b string) bool {
	if c.steps += len(a) + len(b); c.exhausted() {
		return false
	}
	if !strings.ContainsAny(a, "*?") && !strings.ContainsAny(b, "*?") {
		return a == b
	}
	return intersect([]rune(a), []rune(b), '*', func(x, y rune) bool {
		c.steps++
		return x == y || x == '?' || y == '?'
	})
}

// intersect reports whether some sequence matches both a and b, in which star stands for any run
// of elements and the others for one each. It serves the characters of a part and the parts of a path alike.
func intersect[T comparable](a, b []T, star T, fit func(x, y T) bool) bool {
	switch {
	case !slices.Contains(b, star):
		return matches(a, b, star, fit)
	case !slices.Contains(a, star):
		return matches(b, a, star, fit)
	}
	// Each side's stars can swallow the other's middle, so only the two ends must agree.
	for i := 0; a[i] != star && b[i] != star; i++ {
		if !fit(a[i], b[i]) {
			return false
		}
	}
	for i, j := len(a)-1, len(b)-1; a[i] != star && b[j] != star; i, j = i-1, j-1 {
		if !fit(a[i], b[j]) {
			return false
		}
	}
	return true
}

// matches is intersect for a fixed sequence, which has no star. It only ever goes back to the latest star.
func matches[T comparable](pattern, fixed []T, star T, fit func(x, y T) bool) bool {
	p, f, afterStar, swallowed := 0, 0, -1, 0
	for f < len(fixed) {
		switch {
		case p < len(pattern) && pattern[p] == star:
			p++
			afterStar, swallowed = p, f
		case p < len(pattern) && fit(pattern[p], fixed[f]):
			p, f = p+1, f+1
		case afterStar >= 0:
			swallowed++
			p, f = afterStar, swallowed
		default:
			return false
		}
	}
	return !slices.ContainsFunc(pattern[p:], func(element T) bool { return element != star })
}
