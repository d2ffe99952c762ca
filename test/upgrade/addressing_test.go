package upgrade_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestUnreadMessagesOfTheReleaseAreAddressed(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.New(t, store, settings...)
		old := restore(t, hub)
		// Ada gets three more rooms, in the released schema. Each has a message of hers and then one of the admin's.
		db := hub.DB(t)
		for i, room := range []struct{ slug, direct, replyTo string }{{"plain", "FALSE", "NULL"}, {"reply", "FALSE", "'%s-1'"}, {"private", "TRUE", "NULL"}} {
			id := fmt.Sprintf("0198c0de-0000-7000-8000-00000000000%d", i)
			_, err := db.Exec(strings.ReplaceAll(`
				INSERT INTO rooms VALUES ('%s', 'default', '`+room.slug+`', 'Room', `+room.direct+`, 2, 0, 0, '', 1);
				INSERT INTO room_members SELECT '%s', id, 1, 0, 0 FROM agents WHERE name IN ('ada', 'admin') AND workspace_id = 'default';
				INSERT INTO messages (id, room_id, seq, author_id, body, created_at)
				SELECT '%s-1', '%s', 1, id, 'hers', 1 FROM agents WHERE name = 'ada' AND workspace_id = 'default';
				INSERT INTO messages (id, room_id, seq, author_id, body, reply_to, created_at)
				SELECT '%s-2', '%s', 2, id, '`+room.slug+`', `+room.replyTo+`, 1 FROM agents WHERE name = 'admin' AND workspace_id = 'default'`, "%s", id))
			require.NoError(t, err)
		}
		hub.Start(t)
		ada, err := client.New(hub.URL, client.Bearer(old.LiveTokens["session"]))
		require.NoError(t, err)
		mentions, err := ada.Inbox(t.Context(), client.InboxQuery{OnlyMentions: true})
		require.NoError(t, err)
		addressed, err := ada.Inbox(t.Context(), client.InboxQuery{Addressed: true})
		require.NoError(t, err)
		require.Len(t, addressed.Messages, 2+len(mentions.Messages))
		assert.Equal(t, []string{"reply", "private"}, []string{addressed.Messages[0].Body, addressed.Messages[1].Body})
		assert.Equal(t, mentions.Messages, addressed.Messages[2:])
	})
}
