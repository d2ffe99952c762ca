package files

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// The methods in this file are for the use cases of features that attach files to their own things.

// Reader reports whether the caller, with its scopes, may read an owner. It is given the owner's
// Group, or its ID if it has none. It is never called inside a transaction.
type Reader func(ctx context.Context, caller identity.Principal, group string) (bool, error)

type ownerReader struct {
	kind    string
	mayRead Reader
}

// AddReader lets whoever may read an owner of this kind read its files. Call it in the constructor of the feature's use cases.
func (s *Service) AddReader(kind string, mayRead Reader) {
	s.readers = append(s.readers, ownerReader{kind, mayRead})
}

// Attachable returns the files of a request's "attachments", in order and without repeats,
// if the caller may read each. It must not be called inside a transaction.
func (s *Service) Attachable(ctx context.Context, caller identity.Principal, ids []string) (list []file.File, err error) {
	if len(ids) == 0 {
		return nil, nil
	}
	if caller, err = s.require(ctx, caller, 0); err != nil {
		return nil, err
	}
	if len(ids) > file.MaxAttachments {
		return nil, fault.Field("attachments", fmt.Sprintf("must have at most %d entries", file.MaxAttachments))
	}
	for i, id := range ids {
		f, err := s.readable(ctx, caller, stamp.Canonical(id))
		if errors.Is(err, file.ErrNotFound) || err == nil && f.WorkspaceID != caller.WorkspaceID {
			return nil, fault.Field("attachments", fmt.Sprintf("must be ids of files that you uploaded or can read, and entry %d is not", i+1))
		}
		if err != nil {
			return nil, err
		}
		if !slices.Contains(file.IDs(list), f.ID) {
			list = append(list, f)
		}
	}
	return list, nil
}

// Attach adds what Attachable returned to an owner. It must be called inside the transaction that stores the owner.
func (s *Service) Attach(ctx context.Context, owner file.Owner, list []file.File) error {
	if len(list) == 0 {
		return nil
	}
	err := s.store.Files.Attach(ctx, owner, file.IDs(list))
	if errors.Is(err, file.ErrNotFound) {
		return file.ErrDeletedMeanwhile
	}
	return err
}

// Attached returns the files of up to 1,000 owners, by the owner's id.
func (s *Service) Attached(ctx context.Context, kind string, ownerIDs []string) (map[string][]file.File, error) {
	if s.store.Files == nil {
		return map[string][]file.File{}, nil
	}
	return s.store.Files.Attached(ctx, kind, ownerIDs)
}

// Detach removes the attachments of up to 1,000 owners, and deletes the files that have no other.
// It must be called inside the transaction that removes the owners.
func (s *Service) Detach(ctx context.Context, kind string, ownerIDs []string) error {
	if s.store.Files == nil {
		return nil
	}
	return s.store.Files.Detach(ctx, kind, ownerIDs)
}
