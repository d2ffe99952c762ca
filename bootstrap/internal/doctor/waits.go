package doctor

import (
	"bufio"
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"strings"
	"time"
)

const needsToken = "Set AGENTHUB_TOKEN to an operator's API token." //nolint:gosec // advice, and no credential

func (p PublicURL) authorized(accept string) http.Header {
	return http.Header{"Authorization": {"Bearer " + p.Token}, "Accept": {accept}, "Content-Type": {"application/json"}}
}

// events waits for the comment that a stream sends when it has caught up, which a buffer would hold back.
// A rare type of event keeps the catching up short.
func (p PublicURL) events(ctx context.Context) Finding {
	const check = "events"
	if p.Token == "" {
		return Skipped.Finding(check, "there is no token", needsToken)
	}
	ctx, cancel := context.WithTimeout(ctx, 3*patience) // longer than the pause between comments
	defer cancel()
	buffered := Failed.Finding(check, "the event stream does not arrive as it is sent", "Turn off the proxy's buffering and compression for text/event-stream.")
	response, err := p.send(ctx, http.MethodGet, "/api/v1/public/workspaces/default/events/stream?eventType=PROPOSAL_APPROVED", "", p.authorized("text/event-stream"))
	if err != nil {
		return buffered
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		refusal, _ := readAnswer(response)
		return Skipped.Finding(check, "the stream "+refusal.String(), needsToken)
	}
	for lines := bufio.NewReader(response.Body); ; {
		line, err := lines.ReadString('\n')
		switch {
		case err != nil:
			return buffered
		case strings.HasPrefix(line, ":"):
			return OK.Finding(check, "the event stream is not buffered", "")
		}
	}
}

// longPoll asks for work from a queue that nobody has, since nothing can end that wait early.
func (p PublicURL) longPoll(ctx context.Context) Finding {
	const check, remedy = "long poll", "Raise the proxy's read or idle timeout to 60 s or more."
	if p.Token == "" {
		return Skipped.Finding(check, "there is no token", needsToken)
	}
	ctx, cancel := context.WithTimeout(ctx, p.Wait+patience)
	defer cancel()
	start := time.Now()
	claim := fmt.Sprintf(`{"queue":"doctor-%s","wait":%g}`, strings.ToLower(rand.Text()), p.Wait.Seconds())
	response, err := p.send(ctx, http.MethodPost, "/api/v1/tasks/claim", claim, p.authorized("application/json"))
	waited := time.Since(start).Round(time.Second)
	if err != nil {
		return Failed.Finding(check, fmt.Sprintf("cut off after %s: %v", waited, err), remedy)
	}
	defer response.Body.Close()
	got, _ := readAnswer(response)
	switch {
	case got.status == http.StatusOK:
		return OK.Finding(check, fmt.Sprintf("a wait of %s was not cut off", waited), "")
	case got.header.Get("X-Request-Id") != "" && got.status < http.StatusBadGateway: // the hub's own refusal
		return Skipped.Finding(check, "the hub "+got.String(), needsToken)
	default:
		return Failed.Finding(check, fmt.Sprintf("after %s the server %s", waited, got), remedy)
	}
}
