package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

func tailCommand() *cobra.Command {
	var backlog uint
	cmd := command("tail [ROOM...]", "Print messages as they arrive, in the rooms named or in all yours",
		"agenthub tail general\nagenthub tail --json | jq -r .body",
		func(ctx context.Context, c *call) error {
			ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
			defer stop()
			t := &tail{call: c, backlog: int(backlog), printed: map[string]int64{}}
			if err := t.run(ctx); ctx.Err() == nil {
				return err
			}
			return nil
		})
	cmd.Flags().UintVarP(&backlog, "lines", "n", 10, "how many earlier messages of each room named to print first")
	return cmd
}

type tail struct {
	*call
	backlog int
	// roomIDs is empty for all the caller's rooms.
	roomIDs []string
	// printed is the last seq shown of each room.
	printed         map[string]int64
	started, online bool
}

func (t *tail) run(ctx context.Context) error {
	// Listen retries forever, so make one request first to detect a wrong URL.
	me, err := t.hub.Me(ctx)
	if err != nil {
		return err
	}
	for _, name := range t.args {
		if err := t.addRoom(ctx, me, name); err != nil {
			return err
		}
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	options := client.ListenOptions{
		OnConnect: func() {
			if err := t.connected(ctx); err != nil {
				fail(err)
			}
		},
		OnDisconnect: t.disconnected,
		OnDeleted: func(deleted client.DeletedMessage) {
			if t.printed[deleted.RoomID] >= deleted.Seq {
				t.note("%s#%d was erased.", t.roomName(ctx, deleted.RoomID), deleted.Seq)
			}
		},
		OnTruncated: func(roomID string, firstSeq int64) {
			t.note("%s: retention has removed the messages before #%d.", t.roomName(ctx, roomID), firstSeq)
		},
	}
	err = t.hub.Listen(ctx, options, func(message client.Message) error { return t.print(ctx, message) })
	if errors.Is(err, context.Canceled) {
		return context.Cause(ctx)
	}
	return err
}

// addRoom checks the membership, because an admin can read a room's history but gets live messages only as a member.
func (t *tail) addRoom(ctx context.Context, me client.Agent, name string) error {
	room, err := t.room(ctx, name)
	if err != nil {
		return err
	}
	members, err := t.hub.Members(ctx, room)
	if err != nil {
		return err
	}
	own := slices.IndexFunc(members, func(member client.Member) bool { return member.AgentID == me.ID })
	if own < 0 {
		return &failure{exitDenied, "only members hear a room's messages as they arrive",
			"Join with 'agenthub rooms add " + name + " " + me.Name + "', or read it with 'agenthub rooms history " + name + "'."}
	}
	t.roomIDs = append(t.roomIDs, members[own].RoomID)
	return nil
}

// connected prints the earlier messages only after connecting, so that none is missed between them and the live ones.
func (t *tail) connected(ctx context.Context) error {
	t.online = true
	if t.started {
		t.note("Connected again; nothing was missed.")
		return nil
	}
	t.started = true
	for _, roomID := range t.roomIDs {
		page, err := t.latest(ctx, roomID, t.backlog)
		for i := 0; i < len(page.Messages) && err == nil; i++ {
			err = t.print(ctx, page.Messages[i])
		}
		if err != nil {
			return err
		}
	}
	t.note("Listening. Ctrl-C stops.")
	return nil
}

func (t *tail) disconnected(err error) {
	if t.online || !t.started {
		t.note("Reconnecting: %v", err)
	}
	t.online = false
}

func (t *tail) print(ctx context.Context, message client.Message) error {
	if len(t.roomIDs) > 0 && !slices.Contains(t.roomIDs, message.RoomID) || message.Seq <= t.printed[message.RoomID] {
		return nil
	}
	t.printed[message.RoomID] = message.Seq
	if t.json {
		return t.result(message, "")
	}
	t.directoryRead = false // The author may have been created after the directory was read.
	return t.result(nil, t.messageLine(ctx, message))
}
