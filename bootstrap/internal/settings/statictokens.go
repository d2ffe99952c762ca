package settings

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

var (
	identifier        = regexp.MustCompile(`^[\w.:-]{1,128}$`)
	printable         = regexp.MustCompile(`^[!-~]+$`)
	staticTokenFields = []string{"id", "token", "workspaceId", "scopes", "maxRequestsPerMinute", "enabled"}
	separators        = strings.NewReplacer("_", "", "-", "")
)

type staticTokenJSON struct {
	ID          string   `json:"id"`
	Token       string   `json:"token"`
	WorkspaceID string   `json:"workspaceId"`
	Scopes      []string `json:"scopes"`
	PerMinute   *int     `json:"maxRequestsPerMinute"`
	Enabled     *bool    `json:"enabled"`
}

// staticTokens returns the enabled tokens, hashed. Its errors name an entry and a field. They
// never include the JSON parser's errors, which quote the input.
func staticTokens(text string) (tokens []identity.StaticToken, err error) {
	var entries []json.RawMessage
	if json.Unmarshal([]byte(strings.TrimPrefix(text, "\uFEFF")), &entries) != nil {
		return nil, errors.New(`must be a JSON array such as [{"id": "…", "token": "…", "workspaceId": "…", "scopes": ["agent:command"]}]`)
	}
	var seen []identity.StaticToken
	for i, raw := range entries {
		var entry staticTokenJSON
		token, err := entry.read(raw, seen)
		if err != nil {
			if identifier.MatchString(entry.ID) && entry.ID != entry.Token {
				return nil, fmt.Errorf("entry %d (id %s): %w", i+1, entry.ID, err)
			}
			return nil, fmt.Errorf("entry %d: %w", i+1, err)
		}
		seen = append(seen, token)
		if entry.Enabled == nil || *entry.Enabled {
			tokens = append(tokens, token)
		}
	}
	return tokens, nil
}

func (e *staticTokenJSON) read(raw json.RawMessage, earlier []identity.StaticToken) (identity.StaticToken, error) {
	if err := e.decode(raw); err != nil {
		return identity.StaticToken{}, err
	}
	scopes, unknown := identity.ParseScopes(strings.Join(e.Scopes, " "))
	token := identity.StaticToken{
		ID: e.ID, Hash: identity.HashSecret(strings.TrimSpace(e.Token)), WorkspaceID: stamp.Canonical(e.WorkspaceID), Scopes: scopes,
	}
	switch {
	case !identifier.MatchString(token.ID):
		return token, errors.New("id is required, as 1 to 128 letters, digits and _ . : -")
	case !printable.MatchString(strings.TrimSpace(e.Token)):
		return token, errors.New("token is required, as ASCII without spaces")
	case !identifier.MatchString(token.WorkspaceID):
		return token, errors.New("workspaceId is required, as 1 to 128 letters, digits and _ . : -")
	case e.Scopes == nil || len(unknown) > 0 || !identity.PublicScopes.Has(scopes):
		return token, errors.New("scopes is required, as a list of agent:command and agent:chat")
	case e.PerMinute != nil && *e.PerMinute < 1:
		return token, errors.New("maxRequestsPerMinute must be at least 1")
	case slices.ContainsFunc(earlier, func(other identity.StaticToken) bool { return other.ID == token.ID }):
		return token, errors.New("id is that of an earlier entry")
	case slices.ContainsFunc(earlier, func(other identity.StaticToken) bool { return other.Hash == token.Hash }):
		return token, errors.New("token is that of an earlier entry")
	}
	if e.PerMinute != nil {
		token.PerMinute = *e.PerMinute
	}
	return token, nil
}

func (e *staticTokenJSON) decode(raw json.RawMessage) error {
	var fields map[string]json.RawMessage
	if json.Unmarshal(raw, &fields) != nil {
		return errors.New("must be an object")
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](json.Unmarshal(raw, e)); ok {
		return fmt.Errorf("%s has the wrong type", wrong.Field)
	}
	for name := range fields {
		for _, known := range staticTokenFields {
			if name != known && strings.EqualFold(separators.Replace(name), known) {
				return fmt.Errorf("%s must be spelled %s", name, known)
			}
		}
	}
	return nil
}
