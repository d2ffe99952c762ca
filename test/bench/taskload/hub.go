package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/agenthub-go/agenthub/adapters/client"
)

const adminToken = "ah_live_load_0123456789abcdefghijklmnopqrstuvwxyz"

// payload is every task's input, and every job's arguments.
var payload = json.RawMessage(`{"repository":"example/service","branch":"main"}`)

// hub is the binary with its default settings, but for rate limits, called through the Go client.
type hub struct {
	db       database
	url      string
	process  *exec.Cmd
	producer *client.Client
	// agents are the workers, each with an identity of its own.
	agents []*client.Client
}

func startHub(ctx context.Context, db database) (*hub, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	h := &hub{db: db, url: "http://" + listener.Addr().String()}
	port := listener.Addr().(*net.TCPAddr).Port
	_ = listener.Close()
	h.process = exec.Command(*hubPath, "serve")
	h.process.Env = append(os.Environ(), fmt.Sprint("PORT=", port), "AGENTHUB_DATA_DIR="+db.dir, "DATABASE_URL="+db.url,
		"AGENTHUB_ADMIN_TOKEN="+adminToken, "AGENTHUB_RATE_LIMITS=off", "AGENTHUB_HOST=127.0.0.1")
	if err := h.process.Start(); err != nil {
		return nil, err
	}
	if err := h.register(ctx); err != nil {
		h.close()
		return nil, err
	}
	return h, nil
}

func (h *hub) register(ctx context.Context) error {
	connections := client.WithHTTPClient(&http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 4 * workers}})
	admin, err := client.New(h.url, client.APIToken(adminToken), client.WithRetryFor(time.Minute))
	if err != nil {
		return err
	}
	for i := range workers + 1 {
		name := fmt.Sprint("agent-", i)
		agent, err := admin.CreateAgent(ctx, client.NewAgent{Name: name, DisplayName: name})
		if err != nil {
			return err
		}
		credential, err := admin.CreateCredential(ctx, agent.ID, client.NewCredential{})
		if err != nil {
			return err
		}
		own, err := client.New(h.url, client.OAuth(agent.ID, credential.ClientSecret), connections)
		if err != nil {
			return err
		}
		if _, err := own.Me(ctx); err != nil {
			return err
		}
		h.agents = append(h.agents, own)
	}
	h.producer, h.agents = h.agents[0], h.agents[1:]
	return nil
}

func (h *hub) close() {
	_ = h.process.Process.Signal(os.Interrupt)
	_ = h.process.Wait()
}

func (h *hub) add(ctx context.Context) error {
	_, err := h.producer.CreateTask(ctx, client.NewTask{Title: "Build", Input: payload})
	return err
}

func (h *hub) fill(ctx context.Context, count int) error {
	var added atomic.Int64
	return repeat(func() (bool, error) {
		if added.Add(1) > int64(count) {
			return false, nil
		}
		return true, h.add(ctx)
	})
}

func (h *hub) work(ctx context.Context, batch int, started, finished func()) error {
	stopping := ctx
	group, ctx := errgroup.WithContext(ctx)
	for _, agent := range h.agents {
		group.Go(func() error {
			for {
				claimed, err := agent.ClaimTasks(ctx, client.Claim{Limit: batch, Wait: 50 * time.Second})
				for i := 0; err == nil && i < len(claimed); i++ {
					started()
					if _, err = agent.CompleteTask(ctx, claimed[i].ID, claimed[i].Attempt, client.Completion{}); err == nil {
						finished()
					}
				}
				if err != nil {
					return err
				}
			}
		})
	}
	err := group.Wait()
	if stopping.Err() != nil {
		time.Sleep(200 * time.Millisecond) // for the hub to see that the waiting claims have hung up
		return nil                         //nolint:nilerr // The workers were told to stop.
	}
	return err
}
