package bootstrap

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/audit"
	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/auditlog"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	auditdomain "github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/ports"
)

var auditing = fx.Provide(
	func(s settings.Settings) auditlog.Settings { return auditlog.Settings{Retention: s.AuditRetention} },
	newAuditSink,
	func(
		s auditlog.Settings, store ports.Storage, authority *access.Authority, key auditdomain.Key, earlier earlierKeys, sink ports.AuditSink, logger *slog.Logger,
	) *auditlog.Service {
		log := auditlog.New(s, store, authority, key, sink, logger)
		log.UseEarlierKeys(earlier.Audit)
		return log
	},
)

func newAuditSink(s settings.Settings) ports.AuditSink {
	switch s.AuditSink {
	case "":
		return nil
	case "stdout":
		signal.Ignore(syscall.SIGPIPE) // by default a collector that goes away would end the hub
		return audit.Stream{Writer: os.Stdout}
	default:
		return audit.File{Path: s.AuditSink}
	}
}

func auditVerifyCommand(extra fx.Option) *cobra.Command {
	command := &cobra.Command{
		Use:     "verify",
		Short:   "Check that no audit event was edited, removed or inserted",
		Long:    "Check the audit log's signatures and chain. Run it where the database and the master key are; the server may be running.",
		Example: "  agenthub audit verify --data-dir /var/lib/agenthub",
		Args:    cobra.NoArgs,
	}
	return onDatabase(command, extra, func(ctx context.Context, log *auditlog.Service, _ []string) error {
		verdict, err := log.Verify(ctx)
		if err != nil {
			return err
		}
		_, err = fmt.Fprintf(command.OutOrStdout(), "The audit log is intact: %d sealed events, %d not sealed yet.\nNewest seal: %d %x\n",
			verdict.Sealed, verdict.Unsealed, verdict.Head.Number, verdict.Head.Digest)
		return err
	})
}

func auditExportCommand(extra fx.Option) *cobra.Command {
	command := &cobra.Command{
		Use:     "export",
		Short:   "Print every workspace's audit events as JSON Lines, oldest first",
		Example: "  agenthub audit export > audit.jsonl",
		Args:    cobra.NoArgs,
	}
	return onDatabase(command, extra, func(ctx context.Context, log *auditlog.Service, _ []string) error {
		return log.Export(ctx, audit.Stream{Writer: command.OutOrStdout()})
	})
}
