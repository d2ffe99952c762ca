package sqlstore

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// extrasJSON is the column messages.extras.
type extrasJSON struct {
	// Data is kept as a string, so that encoding cannot change it.
	Data string `json:"data,omitempty"`
	// Files is how many were attached. Only such a message costs a query for its attachments.
	Files     int   `json:"files,omitempty"`
	DeletedAt int64 `json:"deletedAt,omitempty"`
}

func (e extrasJSON) text() string {
	encoded, _ := json.Marshal(e) // strings and numbers cannot fail
	return string(encoded)
}

// scanMessages runs a query whose model is rows, and returns the messages with their extras.
func (s *Store) scanMessages(ctx context.Context, query scanner, rows *[]messageRow) ([]messaging.Message, error) {
	if err := s.scan(ctx, query); err != nil {
		return nil, err
	}
	list := convert(*rows, messageRow.message)
	var withFiles []string
	for i, row := range *rows {
		if row.Extras == "" {
			continue
		}
		var extras extrasJSON
		if err := json.Unmarshal([]byte(row.Extras), &extras); err != nil {
			return nil, s.translate(err)
		}
		list[i].DeletedAt, list[i].LostAttachments = millis(extras.DeletedAt).time(), extras.Files
		if extras.Data != "" {
			list[i].Data = json.RawMessage(extras.Data)
		}
		if extras.Files > 0 {
			withFiles = append(withFiles, row.ID)
		}
	}
	if len(withFiles) == 0 {
		return list, nil
	}
	attached, err := files{s}.Attached(ctx, file.OwnerMessage, withFiles)
	for i := range list {
		list[i].Attachments = attached[list[i].ID]
		list[i].LostAttachments -= len(list[i].Attachments)
	}
	return list, err
}

type messageExtras struct{ *Store }

func (s messageExtras) Add(ctx context.Context, list []messaging.Message) error {
	workspaceOf := func(m messaging.Message) string {
		if len(m.Attachments) == 0 {
			return ""
		}
		return m.Attachments[0].WorkspaceID
	}
	// Attaching locks a workspace, so two nodes must take them in the same order.
	for _, m := range slices.SortedStableFunc(slices.Values(list), func(a, b messaging.Message) int { return cmp.Compare(workspaceOf(a), workspaceOf(b)) }) {
		extras := extrasJSON{Data: string(m.Data), Files: len(m.Attachments)}
		if err := s.exec(ctx, s.db(ctx).NewRaw("UPDATE messages SET extras = ? WHERE room_id = ? AND seq = ?", extras.text(), m.RoomID, m.Seq)); err != nil {
			return err
		}
		if err := files(s).Attach(ctx, file.Owner{Kind: file.OwnerMessage, ID: m.ID, Group: m.RoomID}, file.IDs(m.Attachments)); err != nil {
			return err
		}
	}
	return nil
}

func (s messageExtras) Erase(ctx context.Context, m messaging.Message, at time.Time) error {
	var pos int64
	if err := s.scanInTx(ctx, s.db(ctx).NewRaw("SELECT pos FROM messages WHERE room_id = ? AND seq = ?", m.RoomID, m.Seq), &pos); err != nil {
		return orMissing(err, messaging.ErrMessageNotFound)
	}
	if err := s.unindex(ctx, []int64{pos}); err != nil {
		return err
	}
	extras := extrasJSON{DeletedAt: at.UnixMilli()}
	if err := s.exec(ctx, s.db(ctx).NewRaw("UPDATE messages SET body = '', extras = ? WHERE pos = ?", extras.text(), pos)); err != nil {
		return err
	}
	if err := s.exec(ctx, s.db(ctx).NewRaw("UPDATE rooms SET erasures = erasures + 1 WHERE id = ?", m.RoomID)); err != nil {
		return err
	}
	return files(s).Detach(ctx, file.OwnerMessage, []string{m.ID})
}
