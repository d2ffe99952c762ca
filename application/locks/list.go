package locks

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/lock"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	maxPage      = 1000
	maxPageBytes = 1 << 20
	// readSize keeps one read small even if every lock has all the paths that it may.
	readSize = 200
)

// Query selects locks by the fields that are set.
type Query struct {
	WorkspaceID string
	Namespace   string
	// Path keeps the locks that overlap this name or glob.
	Path string
	// Holder is an agent's id or name.
	Holder string
	Cursor string
	Limit  int
}

// Page is some locks, oldest first. NextCursor is empty if there are no more.
type Page struct {
	Locks      []Held
	NextCursor string
}

// List returns live locks of the named workspace, or the caller's, leaving out other agents' private namespaces. It needs tasks:read.
func (s *Service) List(ctx context.Context, caller identity.Principal, query Query) (Page, error) {
	caller, err := s.require(ctx, caller, identity.TasksRead)
	if err != nil {
		return Page{}, err
	}
	filter, wanted, err := s.filterOf(ctx, caller, query)
	if err != nil {
		return Page{}, err
	}
	var page Page
	for size := 0; ; {
		stored, err := s.store.Locks.List(ctx, filter)
		if err != nil {
			return Page{}, err
		}
		found, err := s.matching(ctx, caller, stored, wanted)
		if err != nil {
			return Page{}, err
		}
		for _, l := range found {
			if len(page.Locks) == cmp.Or(query.Limit, maxPage) || size > maxPageBytes {
				page.NextCursor = strconv.FormatInt(page.Locks[len(page.Locks)-1].Fence, 10)
				return page, nil
			}
			held, err := s.named(ctx, caller, l)
			if err != nil {
				return Page{}, err
			}
			page.Locks, size = append(page.Locks, held), size+sizeOf(l)
		}
		if len(stored) < readSize {
			return page, nil
		}
		filter.AfterFence = stored[len(stored)-1].Fence
	}
}

// filterOf also returns the query's path, normalized, if it has one.
func (s *Service) filterOf(ctx context.Context, caller identity.Principal, query Query) (filter ports.LockFilter, path string, err error) {
	home, err := s.authority.Workspace(ctx, caller, query.WorkspaceID)
	if err != nil {
		return filter, "", err
	}
	filter = ports.LockFilter{WorkspaceID: home.ID, Limit: readSize}
	problems := fault.Fields{}
	problems.Check(query.Limit >= 0 && query.Limit <= maxPage, "limit", "must be between 1 and 1000")
	if query.Cursor != "" {
		filter.AfterFence, err = strconv.ParseInt(query.Cursor, 10, 64)
		problems.Check(err == nil, "cursor", "must be the nextCursor of an earlier page")
	}
	if query.Path != "" {
		pattern, err := lock.Parse(query.Path)
		if err != nil {
			problems.Check(false, "path", err.Error())
		}
		path, filter.Stems = pattern.String(), []string{lock.Stem(pattern.String())}
	}
	if query.Namespace != "" {
		filter.Namespace = lock.ParseNamespace(problems, query.Namespace)
	}
	if err := problems.Err(); err != nil {
		return filter, "", err
	}
	if query.Holder != "" {
		holder, err := s.authority.Agent(ctx, caller, query.Holder)
		if err != nil {
			return filter, "", err
		}
		filter.HolderID = holder.ID
	}
	return filter, path, s.requireNamespace(ctx, caller, filter.Namespace)
}

// matching keeps the locks that the caller may see and that overlap the path, if there is one.
func (s *Service) matching(ctx context.Context, caller identity.Principal, stored []lock.Lock, path string) ([]lock.Lock, error) {
	found, err := s.visible(ctx, caller, stored)
	if err != nil || path == "" {
		return found, err
	}
	overlaps, err := lock.Overlapping([]string{path}, found)
	found = found[:0]
	for _, overlap := range overlaps {
		found = append(found, overlap.Lock)
	}
	return found, err
}

func (s *Service) visible(ctx context.Context, caller identity.Principal, stored []lock.Lock) ([]lock.Lock, error) {
	found := slices.Grow([]lock.Lock(nil), len(stored))
	for _, l := range stored {
		open, err := s.mayUse(ctx, caller, l.Namespace)
		if err != nil {
			return nil, err
		}
		if open {
			found = append(found, l)
		}
	}
	return found, nil
}

func sizeOf(l lock.Lock) int {
	size := len(l.Reason)
	for _, path := range l.Paths {
		size += len(path)
	}
	return size
}
