package trust_test

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/trust"
	"github.com/agenthub-go/agenthub/test/property"
)

func TestASubjectMatchesAsAnAnchoredExpressionWould(t *testing.T) {
	matched := 0
	property.Check(t, func(r *rapid.T) {
		pattern, subject := rapid.StringMatching(`[a/*?]{0,5}`).Draw(r, "pattern"), rapid.StringMatching(`[a/?]{0,5}`).Draw(r, "subject")
		want := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(pattern), `\*`, ".*") + "$").MatchString(subject)
		if want {
			matched++
		}
		require.Equal(r, want, trust.Trust{Subject: pattern}.Mismatch(identity.Assertion{Subject: subject, Audience: []string{""}}) == "")
	})
	require.Positive(t, matched)
}

func TestAClaimMustBeTheSameText(t *testing.T) {
	for _, c := range []struct{ wanted, sent, mismatch string }{
		{"main", `"main"`, ""}, {"true", `true`, ""}, {"7", `7`, ""},
		{"main", `"Main"`, "ref"}, {"ma*", `"main"`, "ref"}, {"main", `["main"]`, "ref"}, {"null", `null`, "ref"}, {"main", ``, "ref"},
	} {
		assertion := identity.Assertion{Audience: []string{""}, Claims: map[string]json.RawMessage{"ref": json.RawMessage(c.sent)}}
		assert.Equal(t, c.mismatch, trust.Trust{Claims: map[string]string{"ref": c.wanted}}.Mismatch(assertion), c)
	}
}
