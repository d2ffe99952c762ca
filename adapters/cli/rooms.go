package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

var (
	roomRows = view[client.Room]{
		[]string{"Slug", "Name", "Messages", "Turn budget", "State", "ID"},
		func(r client.Room) []string {
			budget := pick(r.MaxAgentTurns > 0, fmt.Sprint(r.MaxAgentTurns), "")
			return []string{r.Slug, r.Name, fmt.Sprint(r.LastSeq), budget, pick(r.Paused, "paused", "open"), r.ID}
		},
	}
	memberRows = view[client.Member]{
		[]string{"Name", "Display name", "Joined", "Read up to"},
		func(m client.Member) []string {
			return []string{m.Name, m.DisplayName, formatTime(m.JoinedAt), fmt.Sprint(m.ReadSeq)}
		},
	}
)

const turnsUsage = "pause the room after this many messages in a row from non-admins; 0 for no limit"

const retentionUsage = "remove messages older than this; 0 follows the hub's default"

func roomsCommand() *cobra.Command {
	return group("rooms", "List, create and change rooms and their members", listRooms,
		createRoom(), showRoom(), showHistory(), listMembers(), addMembers(), removeMembers(), updateRoom(), resumeRoom(), deleteRoom(), eraseMessage(), roomPolicy())
}

func listRooms() *cobra.Command {
	return workspaceCommand("list", "List your rooms, or as an admin all", "agenthub rooms list",
		func(ctx context.Context, c *call, workspaceID string) error {
			return roomRows.listPrinter(c, "No rooms yet. Create one with 'agenthub rooms create SLUG', and with --owned if you are not an admin.")(c.hub.Rooms(ctx, workspaceID))
		})
}

func createRoom() *cobra.Command {
	var room client.NewRoom
	cmd := workspaceCommand("create SLUG [AGENT...]", "Create a room for you and the agents named", "agenthub rooms create general planner critic --max-turns 20",
		func(ctx context.Context, c *call, workspaceID string) error {
			room.WorkspaceID, room.Slug, room.Name, room.Members = workspaceID, c.args[0], cmp.Or(room.Name, c.args[0]), c.args[1:]
			created, err := c.hub.CreateRoom(ctx, room)
			if err != nil {
				return err
			}
			return c.result(created, "Created the room "+created.Slug+" ("+created.ID+").")
		})
	cmd.Flags().StringVar(&room.Name, "name", "", "the name shown to people (default the slug)")
	cmd.Flags().BoolVar(&room.Owned, "owned", false, "make it your own room, which needs no admin")
	cmd.Flags().IntVar(&room.MaxAgentTurns, "max-turns", 0, turnsUsage)
	cmd.Flags().Float64Var(&room.RetentionDays, "retention-days", 0, retentionUsage)
	return cmd
}

func showRoom() *cobra.Command {
	return command("show ROOM", "Show a room", "agenthub rooms show general", func(ctx context.Context, c *call) error {
		return roomRows.itemPrinter(c)(c.hub.Room(ctx, c.args[0]))
	})
}

func listMembers() *cobra.Command {
	return command("members ROOM", "List a room's members", "agenthub rooms members general", func(ctx context.Context, c *call) error {
		return memberRows.listPrinter(c, "No members yet. Add one with 'agenthub rooms add ROOM AGENT'.")(c.hub.Members(ctx, c.args[0]))
	})
}

// eachMember stops at the first agent that fails, and says which it was.
func (c *call) eachMember(report string, change func(room, agent string) error) error {
	room, agents := c.args[0], c.args[1:]
	for _, agent := range agents {
		if err := change(room, agent); err != nil {
			return fmt.Errorf("%s: %w", agent, err)
		}
	}
	return c.done(nil, report, strings.Join(agents, ", "), room)
}

func addMembers() *cobra.Command {
	return command("add ROOM AGENT...", "Add agents to a room", "agenthub rooms add general planner critic",
		func(ctx context.Context, c *call) error {
			return c.eachMember("Added %s to %s.", func(room, agent string) error {
				_, err := c.hub.AddMember(ctx, room, agent)
				return err
			})
		})
}

func removeMembers() *cobra.Command {
	return command("remove ROOM AGENT...", "Remove agents from a room", "agenthub rooms remove general critic",
		func(ctx context.Context, c *call) error {
			return c.eachMember("Removed %s from %s.", func(room, agent string) error { return c.hub.RemoveMember(ctx, room, agent) })
		})
}

func updateRoom() *cobra.Command {
	var change client.RoomChange
	var turns int
	var days float64
	cmd := command("update ROOM", "Rename a room or change its turn budget or retention", "agenthub rooms update general --max-turns 50",
		func(ctx context.Context, c *call) error {
			if c.cmd.Flag("retention-days").Changed {
				change.RetentionDays = &days
			}
			if c.cmd.Flag("max-turns").Changed {
				change.MaxAgentTurns = &turns
			}
			return roomRows.itemPrinter(c)(c.hub.UpdateRoom(ctx, c.args[0], change))
		})
	cmd.Flags().StringVar(&change.Name, "name", "", "the name shown to people")
	cmd.Flags().IntVar(&turns, "max-turns", 0, turnsUsage)
	cmd.Flags().Float64Var(&days, "retention-days", 0, retentionUsage)
	return cmd
}

func resumeRoom() *cobra.Command {
	return command("resume ROOM", "Give a paused room a fresh turn budget", "agenthub rooms resume general",
		func(ctx context.Context, c *call) error {
			room, err := c.hub.Room(ctx, c.args[0])
			if err != nil {
				return err
			}
			return roomRows.itemPrinter(c)(c.hub.UpdateRoom(ctx, room.ID, client.RoomChange{MaxAgentTurns: &room.MaxAgentTurns}))
		})
}

func deleteRoom() *cobra.Command {
	cmd := command("delete ROOM", "Delete a room and its messages", "agenthub rooms delete general", func(ctx context.Context, c *call) error {
		return c.done(c.hub.DeleteRoom(ctx, c.args[0]), "Deleted %s.", c.args[0])
	})
	return requireConfirmation(cmd, "Delete %s and all its messages?")
}

func roomPolicy() *cobra.Command {
	var policy client.RoomPolicy
	cmd := workspaceCommand("policy", "Show or set whether agents may create rooms of their own", "agenthub rooms policy --owned=false",
		func(ctx context.Context, c *call, workspaceID string) (err error) {
			if c.cmd.Flag("owned").Changed {
				policy, err = c.hub.SetRoomPolicy(ctx, workspaceID, policy)
			} else {
				policy, err = c.hub.RoomPolicy(ctx, workspaceID)
			}
			if err != nil {
				return err
			}
			return c.result(policy, pick(policy.OwnedRooms, "Agents may create rooms of their own.", "Only admins may create rooms."))
		})
	cmd.Flags().BoolVar(&policy.OwnedRooms, "owned", false, "whether they may: --owned=true or --owned=false")
	return cmd
}

func eraseMessage() *cobra.Command {
	cmd := command("erase ROOM MESSAGE", "Erase a message's text, data and files, by its id", "agenthub rooms erase general $id",
		func(ctx context.Context, c *call) error {
			room, err := c.room(ctx, c.args[0])
			if err != nil {
				return err
			}
			return c.done(c.hub.DeleteMessage(ctx, room, c.args[1]), "Erased. Backups, and copies that were already delivered, still have it.")
		})
	return requireConfirmation(cmd, "Erase the message in %s for good?")
}
