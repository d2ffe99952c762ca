package lock_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/lock"
	"github.com/agenthub-go/agenthub/test/property"
)

func lockOn(t require.TestingT, paths ...string) lock.Lock {
	l, err := lock.New("w", "a", lock.Request{Paths: paths})
	require.NoError(t, err)
	return l
}

func conflict(t require.TestingT, a, b string) bool {
	found, err := lockOn(t, a).Conflicts([]lock.Lock{lockOn(t, b)})
	require.NoError(t, err)
	return len(found) > 0
}

func TestWhichPathsConflict(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want bool
	}{
		{"src/a*", "src/*b", true}, {"src/*.go", "src/*.md", false}, {"src/*", "src/a/b.go", false},
		{"src", "src/a/b.go", true}, {"src", "src2/a.go", false}, {"v1.2", "v1.2/notes", false}, {"v1.2/", "v1.2/notes", true},
		{"./a.go", `a.go`, true}, {"a//b.go", `a\b.go`, true}, {"/a/../b.go", "b.go", true}, {".", "any/thing.go", true},
		{"app/[id]/page.tsx", "app/i/page.tsx", false}, {"app/[id]/page.tsx", "app/*/page.tsx", true},
		{"**/*.go", "main.go", true}, {"a/**/z.go", "a/z.go", true}, {"src/**.go", "src/a/b.go", true}, {"src/*/", "src/a/b.go", true},
		{"{a,b}.go", "b.go", true}, {"{a,b}.go", "c.go", false}, {"src/{api,web}", "src/web/a.ts", true}, {"{a,{b,c}}.go", "c.go", true},
		{"{id}.go", "id.go", false}, {"{a,b.go", "{a,b.go", true}, {"?.go", "é.go", true}, {"?.go", "ab.go", false}, {"A.go", "a.go", false},
	} {
		assert.Equal(t, c.want, conflict(t, c.a, c.b), "%s and %s", c.a, c.b)
		assert.Equal(t, c.want, conflict(t, c.b, c.a), "%s and %s", c.b, c.a)
	}
}

// glob is a pattern with a regular expression of the paths that it stands for, each with a slash after every part.
type glob struct {
	text  string
	match *regexp.Regexp
}

// globs draws up to mostParts parts of up to mostTokens tokens, and derives the expression from the tokens rather than the text.
func globs(mostParts, mostTokens int) *rapid.Generator[glob] {
	expressions := map[string]string{"a": "a", "x": "x", "?": "[^/]", "*": "[^/]*", "{a,x}": "[ax]"}
	return rapid.Custom(func(t *rapid.T) glob {
		var parts []string
		var expression strings.Builder
		for range rapid.IntRange(1, mostParts).Draw(t, "parts") {
			if mostParts > 1 && rapid.IntRange(0, 3).Draw(t, "depth") == 0 {
				parts = append(parts, "**")
				expression.WriteString("([^/]+/)*")
				continue
			}
			tokens := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "x", "?", "*", "{a,x}"}), 1, mostTokens).Draw(t, "tokens")
			tokens = slices.CompactFunc(tokens, func(a, b string) bool { return a == "*" && b == "*" })
			for _, token := range tokens {
				expression.WriteString(expressions[token])
			}
			parts = append(parts, strings.Join(tokens, ""))
			expression.WriteString("/")
		}
		text := strings.Join(parts, "/")
		if !strings.ContainsAny(text, "*?") {
			expression.WriteString("([^/]+/)*") // a name without a dot covers what is below it
		}
		return glob{text, regexp.MustCompile("^" + expression.String() + "$")}
	})
}

// sequences lists every way to put 1 to most of the items one after another.
func sequences(items []string, most int) (all []string) {
	for level := []string{""}; most > 0; most-- {
		var longer []string
		for _, start := range level {
			for _, item := range items {
				longer = append(longer, start+item)
			}
		}
		all, level = append(all, longer...), longer
	}
	return all
}

// If two patterns overlap, a path no longer than the shape allows shows it, so trying all of those is exact.
func TestOverlapAgreesWithBruteForce(t *testing.T) {
	for _, shape := range []struct{ parts, tokens, pathParts, letters int }{{1, 5, 1, 8}, {4, 1, 7, 1}, {2, 2, 3, 2}} {
		t.Run(fmt.Sprint(shape.parts, " parts of ", shape.tokens), func(t *testing.T) {
			names := sequences([]string{"a", "x"}, shape.letters)
			for i := range names {
				names[i] += "/"
			}
			paths, patterns := sequences(names, shape.pathParts), globs(shape.parts, shape.tokens)
			property.Check(t, func(t *rapid.T) {
				for range 10 {
					a, b := patterns.Draw(t, "a"), patterns.Draw(t, "b")
					want := slices.ContainsFunc(paths, func(path string) bool { return a.match.MatchString(path) && b.match.MatchString(path) })
					require.Equal(t, want, conflict(t, a.text, b.text), "%s and %s", a.text, b.text)
					stemA, stemB := lock.Stem(a.text), lock.Stem(b.text)
					require.True(t, !want || strings.HasPrefix(stemA, stemB) || strings.HasPrefix(stemB, stemA), "the stems of %s and %s", a.text, b.text)
					file := rapid.SampledFrom(paths).Draw(t, "file")
					require.Equal(t, a.match.MatchString(file), len(lock.Covered([]string{a.text}, []string{file})) == 1, "%s on %s", a.text, file)
				}
			})
		})
	}
}

func TestAFileHasNoWildcardsAndNothingBelowIt(t *testing.T) {
	assert.Equal(t, []string{"./src/a.go"}, lock.Covered([]string{"**/*.go", "docs/a.md"}, []string{"Makefile", "./src/a.go", "docs/*.md", "docs/?.md"}))
}

func TestTheWorkOfAComparisonIsBounded(t *testing.T) {
	var wanted, held []string
	for i := range 100 { // the most that a lock may have
		wanted = append(wanted, fmt.Sprintf("%s*%sb*/%d.a", strings.Repeat("{a,?}", 6), strings.Repeat("a", 100), i))
		held = append(held, fmt.Sprintf("%s/%d.b", strings.Repeat("a", 1000), i))
	}
	_, err := lockOn(t, wanted...).Conflicts([]lock.Lock{lockOn(t, held...)})
	require.ErrorContains(t, err, "paths take too long")
}
