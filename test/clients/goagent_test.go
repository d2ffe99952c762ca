package clients_test

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// goAgent is testdata/agent.py on the Go client. The test binary runs it in place of the tests.
type goAgent struct{ *client.Client }

func runGoAgent(role string) int {
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer stop()
	hub, err := client.New(os.Getenv("AGENTHUB_URL"), goAuth())
	if a := (goAgent{hub}); err == nil {
		err = map[string]func(context.Context) error{"serve": a.serve, "listen": a.listen, "script": a.script, "propose": a.propose}[role](ctx)
	}
	if err != nil && ctx.Err() == nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return 0
}

func goAuth() client.Auth {
	id, secret, token, file := os.Getenv("CLIENT_ID"), os.Getenv("CLIENT_SECRET"), os.Getenv("AGENTHUB_TOKEN"), os.Getenv("AGENTHUB_ASSERTION_FILE")
	switch {
	case secret != "":
		return client.OAuth(id, secret)
	case token != "":
		return client.APIToken(token)
	case file != "":
		return client.Workload(id, client.AssertionFile(file))
	default:
		return client.Workload(id, client.GitHubActions(os.Getenv("AGENTHUB_URL")))
	}
}

func (a goAgent) serve(ctx context.Context) error {
	lease, err := time.ParseDuration(os.Getenv("LEASE") + "s")
	if err != nil {
		return err
	}
	jobs, ctx := errgroup.WithContext(ctx)
	jobs.Go(func() error {
		return a.Work(ctx, client.WorkOptions{Queue: os.Getenv("QUEUE"), Parallel: 4, Lease: lease}, a.work)
	})
	jobs.Go(func() error {
		for {
			err := a.Listen(ctx, client.ListenOptions{Unread: true}, func(m client.Message) error { return a.answer(ctx, m) })
			if client.ErrorCode(err) != client.CodeAgentKilled {
				return err
			}
		}
	})
	return jobs.Wait()
}

func (a goAgent) answer(ctx context.Context, m client.Message) error {
	if !slices.Contains(m.Mentions, os.Getenv("CLIENT_ID")) {
		return nil
	}
	fmt.Println("handling", m.Body)
	_, err := a.Send(ctx, m.RoomID, client.NewMessage{Body: rand.Text(), ReplyTo: m.ID, ClientMessageID: "reply:" + m.ID})
	if err != nil && client.ErrorCode(err) != client.CodeIdempotencyConflict {
		return err
	}
	if os.Getenv("HANG") != "" {
		fmt.Println("hanging")
		<-ctx.Done()
	}
	return a.MarkRead(ctx, m.RoomID, m.Seq)
}

func (a goAgent) work(ctx context.Context, task client.Task) (client.Completion, error) {
	result := "did " + task.Title
	if strings.HasPrefix(task.Title, "job") {
		fmt.Println("working", task.Title)
		return client.Completion{Result: json.RawMessage(`"` + result + `"`)}, nil
	}
	err := a.WithLock(ctx, client.NewLock{Paths: []string{task.Queue + "/" + task.Title}}, func(ctx context.Context, _ client.Lock) error {
		fmt.Println("working", task.Title)
		switch kind, _, _ := strings.Cut(task.Title, "-"); kind {
		case "fail":
			return errors.New("it broke\x00")
		case "permanent":
			return client.Permanent(errors.New("it cannot work"))
		case "huge":
			result = strings.Repeat("x", 300_000)
		case "hang":
			<-ctx.Done()
			fmt.Println("cancelled", task.Title)
		}
		return ctx.Err()
	})
	return client.Completion{Result: json.RawMessage(`"` + result + `"`)}, err
}

func (a goAgent) listen(ctx context.Context) error {
	return a.Listen(ctx, client.ListenOptions{OnConnect: func() { fmt.Println("connected") }}, func(m client.Message) error {
		fmt.Println("heard", m.ID)
		return nil
	})
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (a goAgent) script(ctx context.Context) error {
	asked := must(a.CreateTask(ctx, client.NewTask{Title: "a favour", Queue: os.Getenv("QUEUE")}))
	fmt.Println("result", strings.Trim(string(must(a.Task(ctx, asked.ID, time.Minute)).Result), `"`))

	file := must(a.Upload(ctx, client.NewFile{Content: must(os.Open(os.Getenv("FILE")))}))
	must(a.Send(ctx, os.Getenv("ROOM"), client.NewMessage{Attachments: []string{file.ID}}))
	fmt.Printf("downloaded %x\n", sha256.Sum256(must(io.ReadAll(must(a.Download(ctx, file.ID))))))

	_, err := a.Send(ctx, "no-such-room", client.NewMessage{Body: "Hello"})
	if refusal, ok := errors.AsType[*client.Error](err); ok {
		fmt.Println("refused", refusal.Status, refusal.Code)
	}
	return nil
}

func (a goAgent) propose(ctx context.Context) error {
	proposal := must(a.Propose(ctx, client.NewProposal{Intent: "Deploy"}))
	fmt.Printf("proposed %s %s\nwaiting\n", proposal.ID, proposal.Digest)
	fmt.Println(must(a.Proposal(ctx, proposal.ID, time.Minute)).Status)
	fmt.Println(must(a.ApplyProposal(ctx, proposal.ID)).Status)
	return nil
}
