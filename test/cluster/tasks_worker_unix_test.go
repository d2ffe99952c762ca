//go:build unix

package cluster_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"log"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"path"
	"strings"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/adapters/client"
)

const (
	// workerVariable turns the test binary into a worker, which the fault test can kill and freeze. It holds a client id, its secret, and the nodes.
	workerVariable = "CHAOS_WORKER"
	chaosLease     = 2 * time.Second
)

func init() {
	if words := strings.Fields(os.Getenv(workerVariable)); len(words) > 0 {
		log.Fatal(runWorker(words[0], words[1], words[2:]))
	}
}

func runWorker(clientID, secret string, nodes []string) error {
	transport := &http.Transport{DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, strings.TrimPrefix(nodes[rand.IntN(len(nodes))], "http://"))
	}}
	hub, err := client.New(nodes[0], client.OAuth(clientID, secret), client.WithHTTPClient(&http.Client{Transport: &recorder{next: transport}}))
	if err != nil {
		return err
	}
	paths := []string{"a", "a/**", "b/*.go", "b/main.*", "c/{x,y}.md", "c/?.md", "d", "e", "f"}
	options := client.WorkOptions{Parallel: 3, Lease: chaosLease, RenewEvery: 100 * time.Millisecond}
	return hub.Work(context.Background(), options, func(ctx context.Context, k client.Task) (client.Completion, error) {
		wanted := client.NewLock{
			Paths: []string{paths[rand.IntN(len(paths))]}, Shared: rand.IntN(3) == 0, TTL: chaosLease, Wait: 2 * chaosLease, RenewEvery: options.RenewEvery,
		}
		return client.Completion{Result: resultOf(k)}, hub.WithLock(ctx, wanted, func(context.Context, client.Lock) error {
			if time.Sleep(rand.N(150 * time.Millisecond)); k.Attempt == 1 && rand.IntN(10) == 0 {
				return errors.New("bad luck")
			}
			return nil
		})
	})
}

// recorder prints an observation for each request and answer that matters, before the worker can act on it.
type recorder struct {
	next http.RoundTripper
	mu   sync.Mutex
}

func (r *recorder) print(o observation) {
	r.mu.Lock()
	defer r.mu.Unlock()
	_ = json.NewEncoder(os.Stdout).Encode(o)
}

func (r *recorder) RoundTrip(request *http.Request) (*http.Response, error) {
	parent, last := path.Split(request.URL.Path)
	var sent struct{ Attempt int }
	if request.GetBody != nil {
		body, _ := request.GetBody()
		_ = json.NewDecoder(body).Decode(&sent)
	}
	switch now := time.Now().Truncate(time.Millisecond); {
	case request.Method == http.MethodDelete:
		r.print(observation{GivingUp: last, At: now})
	case last == "fail" || last == "release":
		r.print(observation{GivingUp: attemptName(path.Base(parent), sent.Attempt), At: now})
	}
	response, err := r.next.RoundTrip(request)
	if err != nil || response.StatusCode > http.StatusCreated {
		return response, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return nil, err
	}
	kept := *response
	kept.Body = io.NopCloser(bytes.NewReader(body))
	return &kept, r.record(last, sent.Attempt, body)
}

func (r *recorder) record(step string, attempt int, body []byte) (err error) {
	var o observation
	switch step {
	case "claim":
		var page client.TaskPage
		err = json.Unmarshal(body, &page)
		for _, k := range page.Tasks {
			r.print(observation{Granted: &k})
		}
		return err
	case "heartbeat":
		err = json.Unmarshal(body, &o.Granted)
	case "complete":
		if err = json.Unmarshal(body, &o.Completed); err == nil {
			o.Completed.Attempt = attempt // what the worker sent, whatever the hub says
		}
	case "locks", "renew":
		err = json.Unmarshal(body, &o.Locked)
	default:
		return nil
	}
	r.print(o)
	return err
}
