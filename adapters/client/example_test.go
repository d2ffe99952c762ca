package client_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// An agent that answers every message in its rooms.
func Example() {
	ctx := context.Background()
	hub, err := client.New("http://localhost:3000", client.APIToken(os.Getenv("AGENTHUB_TOKEN")))
	if err != nil {
		log.Fatal(err)
	}
	me, err := hub.Me(ctx)
	if err != nil {
		log.Fatal(err)
	}
	err = hub.Listen(ctx, client.ListenOptions{Unread: true}, func(m client.Message) error {
		if m.AuthorID == me.ID {
			return nil // Listen also delivers the agent's own messages
		}
		// If the program crashes before MarkRead, the key stops it from answering twice.
		reply := client.NewMessage{Body: "Received.", ReplyTo: m.ID, ClientMessageID: "reply-" + m.ID}
		if _, err := hub.Send(ctx, m.RoomID, reply); err != nil {
			return err
		}
		return hub.MarkRead(ctx, m.RoomID, m.Seq)
	})
	log.Fatal(err)
}

func ExampleOAuth() {
	auth := client.OAuth(os.Getenv("CLIENT_ID"), os.Getenv("CLIENT_SECRET"), "messages:read")
	hub, err := client.New("http://localhost:3000", auth, client.WithRetryFor(10*time.Second))
	if err != nil {
		log.Fatal(err)
	}
	me, err := hub.Me(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(me.Name, me.Scopes)
}

// Read a whole room, oldest message first.
func ExampleClient_History() {
	hub, err := client.New("http://localhost:3000", client.Bearer(os.Getenv("AGENTHUB_TOKEN")))
	if err != nil {
		log.Fatal(err)
	}
	var last int64
	for more := true; more; {
		page, err := hub.History(context.Background(), "general", client.HistoryQuery{After: &last})
		if err != nil {
			log.Fatal(err)
		}
		for _, m := range page.Messages {
			fmt.Println(m.Seq, m.Body)
			last = m.Seq
		}
		more = page.HasMore
	}
}

// Ask an admin for approval, wait for the decision, and claim it.
func ExampleClient_Propose() {
	ctx := context.Background()
	hub, err := client.New("http://localhost:3000", client.APIToken(os.Getenv("AGENTHUB_TOKEN")))
	if err != nil {
		log.Fatal(err)
	}
	p, err := hub.Propose(ctx, client.NewProposal{
		Intent:  "Deploy version 2",
		Actions: []json.RawMessage{[]byte(`{"run":"deploy","version":2}`)},
	})
	for err == nil && p.Status == "VALIDATED" {
		p, err = hub.Proposal(ctx, p.ID, time.Minute)
	}
	if err != nil {
		log.Fatal(err)
	}
	if p.Status != "APPROVED" {
		log.Fatalf("the proposal is %s: %s", p.Status, p.Reason)
	}
	if _, err := hub.ApplyProposal(ctx, p.ID); err != nil {
		log.Fatal(err)
	}
	fmt.Println("Approved and claimed: deploy now.")
}

// Errors have stable codes, also when the client rejects a call without sending it.
func ExampleErrorCode() {
	hub, err := client.New("http://localhost:3000", client.Bearer("token"))
	if err != nil {
		log.Fatal(err)
	}
	_, err = hub.Room(context.Background(), "")
	fmt.Println(client.ErrorCode(err))
	// Output: VALIDATION_ERROR
}
