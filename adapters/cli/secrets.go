package cli

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

const shownOnce = "Keep this secret now: it cannot be shown again."

var (
	tokenRows = view[client.Token]{
		[]string{"Prefix", "Status", "Scopes", "Created", "Expires", "Last used"},
		func(t client.Token) []string {
			return []string{t.Prefix, t.Status, describeScopes(t.Scopes), formatTime(t.CreatedAt), formatTime(t.ExpiresAt), formatTime(t.LastUsedAt)}
		},
	}
	credentialRows = view[client.Credential]{
		[]string{"ID", "Status", "Created", "Expires", "Last used", "Scope"},
		func(k client.Credential) []string {
			return []string{k.ID, k.Status, formatTime(k.CreatedAt), formatTime(k.ExpiresAt), formatTime(k.LastUsedAt), cmp.Or(k.Scope, "all")}
		},
	}
	credentialSecret = view[client.Credential]{
		[]string{"Credential", "Client id", "Client secret"},
		func(k client.Credential) []string { return []string{k.ID, k.ClientID, k.ClientSecret} },
	}
)

func describeScopes(scopes client.TokenScopes) string {
	if scopes.Read == nil && scopes.Write == nil {
		return "read write"
	}
	return strings.TrimSpace(pick(scopes.Read != nil && *scopes.Read, "read ", "") + pick(scopes.Write != nil && *scopes.Write, "write", ""))
}

func tokensCommand() *cobra.Command {
	return group("tokens", "List, issue and revoke API tokens, and delegate your own", listTokens, issueToken(), revokeToken(), delegateToken())
}

func listTokens() *cobra.Command {
	return command("list [AGENT]", "List an agent's API tokens, or your own", "agenthub tokens list planner",
		func(ctx context.Context, c *call) error {
			agent, err := c.agentOrSelf(ctx)
			if err != nil {
				return err
			}
			return tokenRows.listPrinter(c, "No tokens yet. Issue one with 'agenthub tokens issue "+agent+"'.")(c.hub.Tokens(ctx, agent))
		})
}

func issueToken() *cobra.Command {
	var token client.NewToken
	var readOnly bool
	cmd := command("issue AGENT", "Issue an API token, and print it alone", "agenthub tokens issue planner --expires 90d\nTOKEN=$(agenthub tokens issue planner)",
		func(ctx context.Context, c *call) error {
			if readOnly {
				token.Scopes.Read = &readOnly
			}
			issued, err := c.hub.IssueToken(ctx, c.args[0], token)
			if err != nil {
				return err
			}
			c.note(shownOnce)
			return c.result(issued, issued.Secret)
		})
	cmd.Aliases = []string{"create"}
	cmd.Flags().BoolVar(&readOnly, "read-only", false, "grant only the :read scopes")
	expiresFlag(cmd, &token.ExpiresAt)
	return cmd
}

func revokeToken() *cobra.Command {
	return command("revoke PREFIX", "Revoke an API token by its prefix or id, ending its sessions and sockets", "agenthub tokens revoke ah_live_Ab12",
		func(ctx context.Context, c *call) error {
			prefix := withoutSecret(c.args[0])
			return c.done(c.hub.RevokeToken(ctx, prefix), "Revoked %s.", prefix)
		})
}

func delegateToken() *cobra.Command {
	var delegation client.Delegation
	cmd := command("delegate", "Trade your token for a narrower one to give a sub-agent, and print it alone",
		"TOKEN=$(agenthub tokens delegate --room general --expires 10m --actor reviewer)",
		func(ctx context.Context, c *call) (err error) {
			if delegation.Scope, err = scopeOf(c.cmd); err != nil {
				return err
			}
			if c.cmd.Flags().Changed("room") && len(delegation.Rooms) == 0 {
				return usageError("--room is empty; name at least one room, or leave the flag out")
			}
			issued, err := c.hub.Delegate(ctx, delegation)
			if err != nil {
				return err
			}
			return c.result(issued, issued.Token)
		})
	cmd.Flags().StringSlice("scope", nil, "the scopes to keep")
	cmd.Flags().StringSliceVar(&delegation.Rooms, "room", nil, "confine it to these rooms")
	cmd.Flags().Var(spanFlag{&delegation.Lifetime}, "expires", "how long it lasts, at most as long as an access token")
	cmd.Flags().StringVar(&delegation.ActorName, "actor", "", "the sub-agent's name in the audit log")
	return cmd
}

// scopeOf reads --scope. An unset variable in a script must not mean every scope.
func scopeOf(cmd *cobra.Command) (string, error) {
	scopes, err := cmd.Flags().GetStringSlice("scope")
	scope := strings.TrimSpace(strings.Join(scopes, " "))
	if cmd.Flags().Changed("scope") && scope == "" {
		return "", errors.New("--scope is empty; name at least one scope, or leave the flag out")
	}
	return scope, err
}

// withoutSecret cuts a whole token down to its prefix, to keep it out of the URL.
func withoutSecret(token string) string {
	for _, style := range []string{"ah_live_", "agt_"} {
		if rest, ok := strings.CutPrefix(token, style); ok {
			tag, _, _ := strings.Cut(rest, "_")
			return style + tag
		}
	}
	return token
}

func credentialsCommand() *cobra.Command {
	return group("credentials", "List, create, rotate and revoke OAuth client secrets", listCredentials,
		createCredential(), rotateCredential(), revokeCredential())
}

func listCredentials() *cobra.Command {
	return command("list [AGENT]", "List an agent's client secrets, or your own", "agenthub credentials list planner",
		func(ctx context.Context, c *call) error {
			agent, err := c.agentOrSelf(ctx)
			if err != nil {
				return err
			}
			show := credentialRows.listPrinter(c, "No credentials yet. Create one with 'agenthub credentials create "+agent+"'.")
			return show(allPages(func(paging client.Paging) (client.Page[client.Credential], error) {
				return c.hub.Credentials(ctx, agent, paging)
			}))
		})
}

func (c *call) showCredential(credential client.Credential, err error) error {
	if err == nil {
		c.note(shownOnce)
	}
	return credentialSecret.itemPrinter(c)(credential, err)
}

func createCredential() *cobra.Command {
	var credential client.NewCredential
	cmd := command("create AGENT", "Create a client secret",
		`agenthub credentials create planner --expires 90d --scope "messages:read messages:write"`,
		func(ctx context.Context, c *call) (err error) {
			if credential.Scope, err = scopeOf(c.cmd); err != nil {
				return err
			}
			created, err := c.hub.CreateCredential(ctx, c.args[0], credential)
			if err == nil && (created.Scope == "" || strings.Contains(created.Scope, "agents:write")) {
				c.note("With agents:write, its holder can make itself a secret that never expires. To prevent that, give a --scope without it.")
			}
			return c.showCredential(created, err)
		})
	cmd.Flags().StringSlice("scope", nil, "the most that its tokens may have; without agents:write, its expiry is final")
	expiresFlag(cmd, &credential.ExpiresAt)
	return cmd
}

func rotateCredential() *cobra.Command {
	var rotation client.Rotation
	var grace time.Duration
	cmd := command("rotate AGENT CREDENTIAL", "Replace a client secret", "agenthub credentials rotate planner $CREDENTIAL --grace 1h",
		func(ctx context.Context, c *call) error {
			rotation.GraceSeconds = int(grace.Seconds())
			return c.showCredential(c.hub.RotateCredential(ctx, c.args[0], c.args[1], rotation))
		})
	cmd.Flags().Var(spanFlag{&grace}, "grace", "how long the old secret keeps working")
	expiresFlag(cmd, &rotation.ExpiresAt)
	return cmd
}

func revokeCredential() *cobra.Command {
	return command("revoke AGENT CREDENTIAL", "Revoke a client secret, ending its access tokens and sockets", "agenthub credentials revoke planner $CREDENTIAL",
		func(ctx context.Context, c *call) error {
			return c.done(c.hub.RevokeCredential(ctx, c.args[0], c.args[1]), "Revoked %s.", c.args[1])
		})
}
