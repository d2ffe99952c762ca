// Package cli is the command line for a running hub, built on the Go client.
package cli

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

const (
	defaultURL = "http://localhost:3000"
	// retryFor is long enough for a brief outage, and short enough to report a wrong URL quickly.
	retryFor = 2 * time.Second
)

// Commands returns the commands that talk to a running hub, and version. Their
// errors are ready to print, and [ExitCode] turns them into an exit status.
func Commands(version string) []*cobra.Command {
	return []*cobra.Command{
		agentsCommand(), tokensCommand(), credentialsCommand(), trustsCommand(), roomsCommand(),
		sendCommand(), tailCommand(), inboxCommand(), searchCommand(), filesCommand(),
		proposalsCommand(), workspacesCommand(), webhooksCommand(), auditCommand(), killSwitchCommand(),
		tasksCommand(), lockCommand(), locksCommand(),
		runCommand(), connectCommand(),
		loginCommand(), logoutCommand(), consoleCommand(), grantsCommand(), whoamiCommand(), mcpCommand(version), versionCommand(version),
	}
}

// call is one run of a command.
type call struct {
	output
	cmd  *cobra.Command
	hub  *client.Client
	args []string
	// names holds the names of agents and rooms, by id.
	names         map[string]string
	directoryRead bool
}

// command makes a command that talks to the hub. The placeholders in its use argument, such as "add ROOM
// AGENT...", decide which arguments it takes and how the shell completes them.
func command(use, short, example string, run func(ctx context.Context, c *call) error) *cobra.Command {
	cmd := localCommand(use, short, example)
	urlFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		c, err := connect(cmd, args)
		if err == nil {
			err = run(cmd.Context(), c)
		}
		return explain(cmd, err)
	}
	return cmd
}

func urlFlag(cmd *cobra.Command) {
	cmd.Flags().String("url", "", "the hub's address (default $AGENTHUB_URL, or "+defaultURL+")")
}

func localCommand(use, short, example string) *cobra.Command {
	cmd := &cobra.Command{
		Use:               use,
		Short:             short,
		Example:           "  " + strings.ReplaceAll(example, "\n", "\n  "),
		Args:              checkArguments,
		ValidArgsFunction: completeArgument,
		SilenceUsage:      true,
		// Cobra sets this only for the root's suggestions.
		SuggestionsMinimumDistance: 2,
	}
	cmd.Flags().Bool("json", false, "print JSON, for scripts")
	cmd.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error { return explain(cmd, usageError(err.Error())) })
	return cmd
}

// group makes a command with subcommands. Without a subcommand, it runs the first one.
func group(name, short string, first func() *cobra.Command, others ...*cobra.Command) *cobra.Command {
	parent := first()
	_, placeholders, _ := strings.Cut(parent.Use, " ")
	parent.Use, parent.Short = strings.TrimSpace(name+" "+placeholders), short
	parent.AddCommand(first())
	for _, other := range others {
		parent.AddCommand(other)
		example, _, _ := strings.Cut(other.Example, "\n")
		parent.Example += "\n" + example
	}
	return parent
}

func connect(cmd *cobra.Command, args []string) (*call, error) {
	auth, err := hubAuth(cmd)
	if err := cmp.Or(err, trustPrivateCA()); err != nil {
		return nil, err
	}
	hub, err := client.New(hubURL(cmd), auth, client.WithRetryFor(retryFor))
	if err != nil {
		return nil, usageError("check AGENTHUB_URL and AGENTHUB_TOKEN: " + err.Error())
	}
	return &call{output: outputOf(cmd), cmd: cmd, hub: hub, args: args, names: map[string]string{}}, nil
}

func versionCommand(version string) *cobra.Command {
	cmd := localCommand("version", "Print the version of this program", "agenthub version")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		build := struct {
			Version  string `json:"version"`
			Go       string `json:"go"`
			Platform string `json:"platform"`
		}{version, runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH}
		return outputOf(cmd).result(build, fmt.Sprintf("agenthub %s (%s, %s)", build.Version, build.Go, build.Platform))
	}
	return cmd
}
