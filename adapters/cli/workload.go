package cli

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// workloadAuth returns the login that AGENTHUB_CLIENT_ID asks for, or nil if that is unset or a token is given too.
func workloadAuth(cmd *cobra.Command) *client.Auth {
	agent := strings.TrimSpace(os.Getenv("AGENTHUB_CLIENT_ID"))
	if agent == "" || trimToken(os.Getenv("AGENTHUB_TOKEN"))+os.Getenv("AGENTHUB_TOKEN_FILE") != "" {
		return nil
	}
	source := client.GitHubActions(strings.TrimRight(hubURL(cmd), "/"))
	if path := os.Getenv("AGENTHUB_ASSERTION_FILE"); path != "" {
		source = client.AssertionFile(path)
	}
	return new(client.Workload(agent, func(ctx context.Context) (string, error) {
		assertion, err := source(ctx)
		if err != nil && !isTemporary(err) {
			return "", &failure{exitDenied, err.Error(), "Outside GitHub Actions, AGENTHUB_ASSERTION_FILE must name a file that holds the workload's JWT."}
		}
		return assertion, err
	}))
}

// hubAuth returns how the environment says to authenticate.
func hubAuth(cmd *cobra.Command) (client.Auth, error) {
	if workload := workloadAuth(cmd); workload != nil {
		return *workload, nil
	}
	token, err := readToken()
	if errors.Is(err, errNoToken) {
		return savedAuth(cmd)
	}
	return client.Bearer(token), err
}

var trustRows = view[client.Trust]{
	[]string{"ID", "Issuer", "Subject", "Audience", "Claims", "Scope", "Last used"},
	func(t client.Trust) []string {
		var claims []string
		for _, name := range slices.Sorted(maps.Keys(t.Claims)) {
			claims = append(claims, name+"="+t.Claims[name])
		}
		return []string{t.ID, t.Issuer, t.Subject, t.Audience, strings.Join(claims, " "), cmp.Or(t.Scope, "all"), formatTime(t.LastUsedAt)}
	},
}

func trustsCommand() *cobra.Command {
	return group("trusts", "List, add and remove the workloads that may log in without a secret", listTrusts, addTrust(), removeTrust())
}

func listTrusts() *cobra.Command {
	return command("list [AGENT]", "List an agent's trusts, or your own", "agenthub trusts list deployer",
		func(ctx context.Context, c *call) error {
			agent, err := c.agentOrSelf(ctx)
			if err != nil {
				return err
			}
			return trustRows.listPrinter(c, "No trusts yet. 'agenthub trusts add --help' shows how to add one.")(c.hub.Trusts(ctx, agent))
		})
}

func addTrust() *cobra.Command {
	var trust client.NewTrust
	var claims []string
	cmd := command("add AGENT", "Let an issuer's JWTs log in as an agent",
		"agenthub trusts add deployer --issuer https://token.actions.githubusercontent.com --subject repo:acme/app:ref:refs/heads/main",
		func(ctx context.Context, c *call) (err error) {
			if trust.Scope, err = scopeOf(c.cmd); err != nil {
				return err
			}
			trust.Claims = map[string]string{}
			for _, pair := range claims {
				name, value, ok := strings.Cut(pair, "=")
				if _, repeated := trust.Claims[name]; !ok || repeated {
					return usageError("--claim must be NAME=VALUE, with each name once")
				}
				trust.Claims[name] = value
			}
			return trustRows.itemPrinter(c)(c.hub.CreateTrust(ctx, c.args[0], trust))
		})
	cmd.Aliases = []string{"create"}
	cmd.Flags().StringVar(&trust.Issuer, "issuer", "", "the JWT's iss")
	cmd.Flags().StringVar(&trust.Subject, "subject", "", "the JWT's sub, in which * stands for any text")
	cmd.Flags().StringVar(&trust.Audience, "audience", "", "the JWT's aud (default the hub's URL)")
	cmd.Flags().StringArrayVar(&claims, "claim", nil, "NAME=VALUE of another claim that the JWT must have")
	cmd.Flags().StringSlice("scope", nil, "the most that its tokens may have")
	return cmd
}

func removeTrust() *cobra.Command {
	return command("remove AGENT TRUST", "Remove a trust, ending its tokens and sockets", "agenthub trusts remove deployer $TRUST",
		func(ctx context.Context, c *call) error {
			return c.done(c.hub.RemoveTrust(ctx, c.args[0], c.args[1]), "Removed %s.", c.args[1])
		})
}
