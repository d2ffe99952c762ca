package bootstrap

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/cli"
	"github.com/agenthub-go/agenthub/application/agents"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

// Main is the agenthub program. The options apply to every command that opens the hub. It does not return.
func Main(options ...fx.Option) {
	if err := rootCommand(fx.Options(options...)).Execute(); err != nil {
		fmt.Fprintln(os.Stderr, "agenthub:", err)
		os.Exit(cli.ExitCode(err))
	}
	os.Exit(0)
}

func rootCommand(extra fx.Option) *cobra.Command {
	root := &cobra.Command{
		Use:           "agenthub",
		Short:         "A server that makes AI agents a team: identity, rooms, tasks and approvals",
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.AddCommand(upCommand(extra), serveCommand(extra), adminTokenCommand(extra), backupCommand(extra), restoreCommand(extra),
		migrateStoreCommand(extra), rotateMasterKeyCommand(extra), healthCommand(), doctorCommand())
	// Declared here too, so that cobra can find the command in "agenthub --json rooms".
	root.Flags().Bool("json", false, "print JSON, for scripts")
	for _, command := range cli.Commands(version()) {
		if command.Name() == "audit" {
			command.AddCommand(auditVerifyCommand(extra), auditExportCommand(extra))
		}
		root.AddCommand(command)
	}
	return root
}

// release is set by `make dist`.
var release string

// version falls back on what the Go tool stamped from the tag or commit that it built.
func version() string {
	if release != "" {
		return release
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "(devel)"
}

func serveCommand(extra fx.Option) *cobra.Command {
	command := &cobra.Command{
		Use:     "serve",
		Short:   "Run the hub",
		Example: "  agenthub serve\n  agenthub serve --dev --port 8080\n  DATABASE_URL=postgres://hub@localhost/hub agenthub serve",
		Args:    cobra.NoArgs,
	}
	lookup := settings.AddFlags(command.Flags(), os.Getenv)
	command.RunE = func(command *cobra.Command, _ []string) error {
		paceCollector()
		return run(command.Context(), func(ctx context.Context) error {
			<-ctx.Done()
			return nil
		}, App(lookup), extra)
	}
	return command
}

// onDatabase makes a command work on the hub's database directly, whether or not a server is running. work is given the part that it asks for.
func onDatabase[Part any](command *cobra.Command, extra fx.Option, work func(ctx context.Context, part Part, args []string) error) *cobra.Command {
	lookup := settings.AddFlags(command.Flags(), os.Getenv)
	for _, setting := range settings.All() {
		switch setting.Variable {
		case "AGENTHUB_DATA_DIR", "DATABASE_URL", "AGENTHUB_MASTER_KEY":
		default:
			_ = command.Flags().MarkHidden(setting.Flag())
		}
	}
	command.RunE = func(command *cobra.Command, args []string) error {
		var part Part
		return run(command.Context(), func(ctx context.Context) error { return work(ctx, part, args) },
			core(lookup), fx.Supply(asCommand), fx.Provide(func(s settings.Settings) publicURL { return newPublicURL(s, s.Port) }),
			extra, fx.Populate(&part))
	}
	return command
}

func adminTokenCommand(extra fx.Option) *cobra.Command {
	command := &cobra.Command{
		Use:     "admin-token",
		Short:   "Mint a new API token for the first operator, to replace a lost one",
		Long:    "Mint a new API token for the first operator. Run it where the database and the master key are; the server may be running.",
		Example: "  export AGENTHUB_TOKEN=$(agenthub admin-token)",
		Args:    cobra.NoArgs,
	}
	return onDatabase(command, extra, func(ctx context.Context, registry *agents.Service, _ []string) error {
		admin, token, err := registry.MintAdminToken(ctx)
		if err != nil {
			return err
		}
		fmt.Fprintf(command.ErrOrStderr(), "New token for %s. Its earlier tokens work until you revoke them.\n", admin.Name)
		_, err = fmt.Fprintln(command.OutOrStdout(), token.Secret)
		return err
	})
}
