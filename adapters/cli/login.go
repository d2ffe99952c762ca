package cli

import (
	"cmp"
	"context"
	"errors"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/internal/login"
)

const loginTimeout = 10 * time.Minute

var errLoginEnded = &failure{exitDenied, "your login has ended", "Run 'agenthub login' again."}

func baseURL(cmd *cobra.Command) string { return strings.TrimRight(hubURL(cmd), "/") }

// savedAuth returns the login that "agenthub login" kept for the hub, or errNoToken. The commands
// that hand their token to an agent never get it, since the agent would then act as the person.
func savedAuth(cmd *cobra.Command) (client.Auth, error) {
	saved, err := login.Of(baseURL(cmd))
	if name := cmd.Name(); err != nil || !saved.Exists() || name == "run" || name == "mcp" || name == "up" || name == "connect" {
		return client.Auth{}, errNoToken
	}
	var token string // the client asks again only if this one is old, or was refused
	return client.TokenSource(func(ctx context.Context) (_ string, expiresAt time.Time, err error) {
		if token, expiresAt, err = saved.AccessToken(ctx, token); errors.Is(err, login.ErrEnded) {
			err = errLoginEnded
		}
		return token, expiresAt, err
	}), nil
}

func loginCommand() *cobra.Command {
	var noBrowser bool
	cmd := savedLoginCommand("login", "Log in through the browser, for commands that have no AGENTHUB_TOKEN", func(ctx context.Context, cmd *cobra.Command, saved login.Saved) error {
		ctx, cancel := context.WithTimeout(ctx, loginTimeout)
		defer cancel()
		out := outputOf(cmd)
		err := saved.LogIn(ctx, func(address string) {
			_ = out.result(map[string]string{"url": address}, "Open this address in a browser on this computer:\n\n  "+address+"\n\n")
			if !noBrowser {
				openBrowser(address)
			}
		})
		if refusal, ok := errors.AsType[login.RefusedError](err); ok {
			return &failure{exit: exitDenied, problem: refusal.Error()}
		}
		if err != nil {
			return err
		}
		if hubToken() != "" {
			defer out.note("AGENTHUB_TOKEN is set, and is used in place of this login until you unset it.")
		}
		if cmd.Flag("url").Changed {
			defer out.note("Set AGENTHUB_URL=%s, or give each command --url.", baseURL(cmd))
		}
		return out.done(nil, "Logged in to %s. 'agenthub whoami' shows as whom.", baseURL(cmd))
	})
	cmd.Flags().BoolVar(&noBrowser, "no-browser", false, "only print the address to open")
	return cmd
}

func logoutCommand() *cobra.Command {
	return savedLoginCommand("logout", "End the login that 'agenthub login' made", func(ctx context.Context, cmd *cobra.Command, saved login.Saved) error {
		if !saved.Exists() {
			return outputOf(cmd).done(nil, "You were not logged in to %s.", baseURL(cmd))
		}
		return outputOf(cmd).done(saved.LogOut(ctx), "Logged out of %s.", baseURL(cmd))
	})
}

func savedLoginCommand(name, short string, run func(context.Context, *cobra.Command, login.Saved) error) *cobra.Command {
	cmd := localCommand(name, short, "agenthub "+name+" --url https://hub.example.com")
	urlFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		saved, err := login.Of(baseURL(cmd))
		if err = cmp.Or(err, trustPrivateCA()); err == nil {
			err = run(cmd.Context(), cmd, saved)
		}
		return explain(cmd, err)
	}
	return cmd
}

// openBrowser may fail, since the address is printed too.
func openBrowser(address string) {
	command := []string{"xdg-open", address}
	switch runtime.GOOS {
	case "darwin":
		command[0] = "open"
	case "windows":
		command = []string{"rundll32", "url.dll,FileProtocolHandler", address}
	}
	go func() { _ = exec.CommandContext(context.Background(), command[0], command[1:]...).Run() }() //nolint:gosec // an http address, and no shell
}
