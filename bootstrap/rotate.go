package bootstrap

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"

	"github.com/spf13/cobra"
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/application/auditlog"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

func rotateMasterKeyCommand(extra fx.Option) *cobra.Command {
	command := &cobra.Command{
		Use:   "rotate-master-key",
		Short: "Change the master key to AGENTHUB_NEW_MASTER_KEY",
		Long: "Encrypt the stored secrets under AGENTHUB_NEW_MASTER_KEY, in one transaction. Stop every node first. " +
			"If it is interrupted, run it again.",
		Example: "  export AGENTHUB_NEW_MASTER_KEY=$(openssl rand -hex 32)\n  agenthub rotate-master-key",
		Args:    cobra.NoArgs,
	}
	return onDatabase(command, extra, func(ctx context.Context, s settings.Settings, _ []string) error {
		newKey, err := settings.NewMasterKey(os.Getenv)
		if err != nil {
			return err
		}
		if s.DatabaseURL == "" && requireDatabaseFile(s) == nil {
			lock, err := lockDatabaseFile(s)
			if err != nil {
				return err
			}
			defer lock.Close()
		}
		err = withPart(ctx, s, asCommand, extra, func(ctx context.Context, r rotation) error { return r.changeTo(ctx, masterKey(newKey)) })
		if err != nil && !opensWith(ctx, s, newKey, extra) { // as it does when an earlier run got as far as its commit
			return err
		}
		where := "Start every node with it as AGENTHUB_MASTER_KEY."
		if s.MasterKey == "" {
			where = "It is in " + masterKeyFile(s) + "."
		}
		_, err = fmt.Fprintln(command.OutOrStdout(), "The database has the new master key.", where, "Keep the old one as long as you keep backups made with it.")
		return err
	})
}

func opensWith(ctx context.Context, s settings.Settings, key string, extra fx.Option) bool {
	s.MasterKey, s.QuotedMasterKey = key, ""
	return withPart(ctx, s, asCommand, extra, func(context.Context, masterKey) error { return nil }) == nil
}

type rotation struct {
	fx.In

	Settings settings.Settings
	Store    ports.Storage
	Key      masterKey
	Earlier  earlierKeys
	Audit    *auditlog.Service
}

func (r rotation) changeTo(ctx context.Context, newKey masterKey) error {
	if r.Store.MasterKey == nil {
		return errors.New("this hub's store lacks Storage.MasterKey, so its key cannot be changed")
	}
	if newKey == r.Key {
		return nil
	}
	if r.Settings.MasterKey != "" {
		return r.commit(ctx, newKey)
	}
	// The new key is on disk before the database needs it, and loadMasterKey finds it there after a crash.
	if err := os.Remove(nextKeyFile(r.Settings)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := writeOnce(nextKeyFile(r.Settings), string(newKey)+"\n"); err != nil {
		return err
	}
	if err := r.commit(ctx, newKey); err != nil {
		return err
	}
	return adoptNextKey(r.Settings)
}

func (r rotation) commit(ctx context.Context, newKey masterKey) error {
	retired, err := r.Audit.Retire(ctx)
	if err != nil {
		return err
	}
	earlier, errEncode := json.Marshal(earlierKeys{TokenCheck: r.Earlier.TokenCheck, Audit: append(r.Earlier.Audit, retired)})
	oldVault, errOld := r.Key.vault()
	newVault, errNew := newKey.vault()
	if err := errors.Join(errEncode, errOld, errNew); err != nil {
		return err
	}
	reseal := func(sealed []byte, label string) ([]byte, error) {
		secret, err := oldVault.Open(sealed, label)
		return newVault.Seal(secret, label), err
	}
	return r.Store.InTx(ctx, func(ctx context.Context) error {
		if err := r.Store.MasterKey.Rotate(ctx, newKey.fingerprint(), newVault.Seal(earlier, earlierKeysLabel), reseal); err != nil {
			return err
		}
		// An event that came since Retire has the old key's signature, and would be checked with the new one.
		if late, err := r.Store.Audit.Between(ctx, retired.LastPosition, math.MaxInt64, 1); err != nil || len(late) > 0 {
			return cmp.Or(err, errors.New("something is still writing to the database; stop it, and run this again"))
		}
		entry := audit.Entry{Action: audit.MasterKeyRotated, WorkspaceID: workspace.DefaultID}
		return r.Store.Audit.Append(ctx, []audit.Event{audit.Key(newKey.derive("audit")).NewEvent(identity.Principal{Via: identity.ViaHub}, entry)})
	})
}

func nextKeyFile(s settings.Settings) string { return masterKeyFile(s) + ".next" }

func adoptNextKey(s settings.Settings) error {
	defer syncFolder(s.DataDir)
	return os.Rename(nextKeyFile(s), masterKeyFile(s))
}
