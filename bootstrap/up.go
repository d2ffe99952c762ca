package bootstrap

import (
	"cmp"
	"context"
	"net"
	"os"
	"strconv"

	"github.com/spf13/cobra"
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/cli"
	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

// upCommand gives up a hub with serve's settings, and defaults that suit a terminal.
func upCommand(extra fx.Option) *cobra.Command {
	defaults := map[string]string{"AGENTHUB_LOG_LEVEL": "warn", "AGENTHUB_LOG_FORMAT": "text"}
	var lookup func(variable string) string
	command := cli.UpCommand(func(ctx context.Context, dataDir string, use func(context.Context, cli.LocalHub) error) error {
		defaults["AGENTHUB_DATA_DIR"] = dataDir
		var hub cli.LocalHub
		describe := func(listener net.Listener, public publicURL, registry *agents.Service) greeter {
			return func(s settings.Settings, _, newToken string) {
				hub = cli.LocalHub{URL: localURL(listener), PublicURL: string(public), DataDir: s.DataDir}
				if s.TLSCert != "" { // the certificate is for the public name
					hub.URL = hub.PublicURL
				}
				if s.AdminToken == "" {
					hub.FirstAdminToken = newToken
				}
				hub.MintAdminToken = func(ctx context.Context) (string, error) {
					_, token, err := registry.MintAdminToken(ctx)
					return token.Secret, err
				}
			}
		}
		paceCollector()
		return run(ctx, func(ctx context.Context) error { return use(ctx, hub) },
			App(func(variable string) string { return cmp.Or(lookup(variable), defaults[variable]) }), fx.Decorate(describe), extra)
	})
	lookup = settings.AddFlags(command.Flags(), os.Getenv)
	command.Flag("data-dir").DefValue = "a folder in the user's state folder"
	command.Flag("log-level").DefValue, command.Flag("log-format").DefValue = defaults["AGENTHUB_LOG_LEVEL"], defaults["AGENTHUB_LOG_FORMAT"]
	return command
}

// localURL is where this machine reaches a listener.
func localURL(listener net.Listener) string {
	address := listener.Addr().(*net.TCPAddr)
	host := address.IP.String()
	if address.IP.IsUnspecified() {
		host = "127.0.0.1"
	}
	return "http://" + net.JoinHostPort(host, strconv.Itoa(address.Port))
}
