package tokens

import (
	"context"
	"encoding/json"
	"slices"
	"strconv"
	"time"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// KeySet returns the published keys as a JWK Set. Anyone may read it.
func (s *Service) KeySet() json.RawMessage { return s.signer.KeySet() }

// PrepareKeys makes sure that the signing key suits the settings, and loads the keys.
func (s *Service) PrepareKeys(ctx context.Context) error {
	err := s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		keys, err := s.lockKeys(ctx)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(keys, identity.SigningKey.Current)
		if i >= 0 && keys[i].Algorithm == s.settings.Algorithm {
			keys[i].LongestTTL = max(keys[i].LongestTTL, s.settings.AccessTokenTTL)
			return s.store.SigningKeys.Put(ctx, keys[i])
		}
		key, err := s.signer.NewKey(s.settings.Algorithm)
		if err != nil {
			return err
		}
		return s.replaceKeys(ctx, change, identity.Principal{}, keys, key, false)
	})
	if err != nil {
		return err
	}
	return s.loadKeys(ctx)
}

// RotateKey starts signing with a new key. The old ones stay published until their
// tokens have expired, unless immediate, which ends those tokens and their
// sockets now. It needs an operator with admin:write.
func (s *Service) RotateKey(ctx context.Context, caller identity.Principal, immediate bool) (identity.SigningKey, error) {
	caller, err := s.authority.Require(ctx, caller, identity.AdminWrite)
	if err != nil {
		return identity.SigningKey{}, err
	}
	if !caller.IsOperator() {
		return identity.SigningKey{}, identity.ErrForbidden.Saying("Only an operator may rotate the signing key")
	}
	key, err := s.signer.NewKey(s.settings.Algorithm)
	if err != nil {
		return identity.SigningKey{}, err
	}
	return key, s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		keys, err := s.lockKeys(ctx)
		if err != nil {
			return err
		}
		return s.replaceKeys(ctx, change, caller, keys, key, immediate)
	})
}

// lockKeys reads the keys under the lock of the operators' workspace, to which they belong.
func (s *Service) lockKeys(ctx context.Context) ([]identity.SigningKey, error) {
	if err := s.store.Workspaces.Lock(ctx, workspace.DefaultID); err != nil {
		return nil, err
	}
	return s.store.SigningKeys.List(ctx)
}

func (s *Service) replaceKeys(
	ctx context.Context, change *journal.Change, actor identity.Principal, old []identity.SigningKey, key identity.SigningKey, immediate bool,
) error {
	key.CreatedAt, key.LongestTTL = stamp.Now(), s.settings.AccessTokenTTL
	for _, previous := range old {
		if err := s.retire(ctx, change, previous, immediate); err != nil {
			return err
		}
	}
	if len(old) > 0 {
		change.Audit(actor, audit.Entry{
			Action: audit.KeyRotated, WorkspaceID: workspace.DefaultID,
			Metadata: audit.Metadata{"kid": key.ID, "alg": string(key.Algorithm), "immediate": strconv.FormatBool(immediate)},
		})
	}
	change.Notify(ports.KeysChanged, "")
	return s.store.SigningKeys.Put(ctx, key)
}

func (s *Service) retire(ctx context.Context, change *journal.Change, key identity.SigningKey, immediate bool) error {
	if immediate {
		if _, err := s.revokeID(ctx, change, key.ID, time.Now()); err != nil {
			return err
		}
		return s.store.SigningKeys.Delete(ctx, key.ID)
	}
	if !key.Current() {
		return nil
	}
	// Other nodes may go on signing with the key until they hear of the new one.
	key.PublishedUntil = stamp.Now().Add(key.LongestTTL + journal.TrustWindow)
	return s.store.SigningKeys.Put(ctx, key)
}

func (s *Service) followKeys(ctx context.Context, notices []ports.Notice) error {
	if slices.ContainsFunc(notices, func(n ports.Notice) bool { return n.Kind == ports.KeysChanged || n.Kind == ports.EverythingChanged }) {
		return s.loadKeys(ctx)
	}
	return nil
}

func (s *Service) loadKeys(ctx context.Context) error {
	keys, err := s.store.SigningKeys.List(ctx)
	if err != nil {
		return err
	}
	return s.signer.UseKeys(keys)
}
