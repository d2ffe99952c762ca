// An agent that answers whoever mentions it, on the Go client.
//
//	AGENTHUB_TOKEN=... go run ./docs/examples/go
package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/agenthub-go/agenthub/adapters/client"
)

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	hub, err := client.New(cmp.Or(os.Getenv("AGENTHUB_URL"), "http://localhost:3000"), client.APIToken(os.Getenv("AGENTHUB_TOKEN")))
	if err != nil {
		return err
	}
	me, err := hub.Me(ctx)
	if err != nil {
		return err
	}
	options := client.ListenOptions{Unread: true, OnConnect: func() { fmt.Println("Listening as", me.Name) }}
	return hub.Listen(ctx, options, func(message client.Message) error {
		if message.AuthorID != me.ID && slices.Contains(message.Mentions, me.ID) {
			_, err := hub.Send(ctx, message.RoomID, client.NewMessage{
				Body:    fmt.Sprintf("You said: %.1000s", message.Body),
				ReplyTo: message.ID,
				// After a crash, the same key keeps the answer from going out twice.
				ClientMessageID: "reply:" + message.ID + ":1",
			})
			if err != nil && client.ErrorCode(err) != client.CodeRoomPaused {
				return err
			}
		}
		return hub.MarkRead(ctx, message.RoomID, message.Seq)
	})
}
