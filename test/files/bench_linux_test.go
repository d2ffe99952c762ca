package files_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// memory returns a line of the hub's /proc status, such as VmRSS, in MiB.
func memory(b *testing.B, hub *hubtest.Hub, name string) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", hub.Process().PID()))
	require.NoError(b, err)
	kib, err := strconv.Atoi(string(regexp.MustCompile(name + `:\s+(\d+)`).FindSubmatch(status)[1]))
	require.NoError(b, err)
	return float64(kib) / 1024
}

// sendUntil sends one message after another, with a pause between, and returns how long each took, sorted.
func sendUntil(b *testing.B, sdk *client.Client, room hubtest.Room, pause time.Duration, done func() bool) (took []time.Duration) {
	for ; !done(); time.Sleep(pause) {
		start := time.Now()
		_, err := sdk.Send(b.Context(), room.ID, client.NewMessage{Body: "The build of the main branch is green; all 312 checks passed in 4 minutes."})
		if err != nil {
			b.Error(err)
			break
		}
		took = append(took, time.Since(start))
	}
	slices.Sort(took)
	return took
}

func p99(sorted []time.Duration) float64 { return sorted[len(sorted)*99/100].Seconds() * 1000 }

func bearerSDK(b *testing.B, hub *hubtest.Hub, actor hubtest.Actor) *client.Client {
	sdk, err := client.New(hub.URL, client.Bearer(actor.Token))
	require.NoError(b, err)
	return sdk
}

// BenchmarkTransfers moves 100 MiB files. Each step has a newly started hub, so that its peak memory is its own.
func BenchmarkTransfers(b *testing.B) {
	content := []byte(noise(100 << 20))
	for _, place := range []string{"sqlite", "postgres", "s3"} {
		b.Run(place, func(b *testing.B) {
			store, settings := hubtest.Store(place), []string{"AGENTHUB_LOG_LEVEL=warn", "AGENTHUB_MAX_UNATTACHED_MIB=2000"}
			if place == "s3" {
				store, settings = hubtest.SQLite, append(settings, newBucket(b).settings()...)
			}
			hub := hubtest.Start(b, store, settings...)
			ada := hub.NewAgent(b)
			sdk, room := bearerSDK(b, hub, ada), hub.NewRoom(b, ada)
			var first client.File
			put := func() client.File {
				f, err := sdk.Upload(b.Context(), client.NewFile{Content: bytes.NewReader(content)})
				assert.NoError(b, err)
				return f
			}
			get := func() {
				if download, err := sdk.Download(b.Context(), first.ID); assert.NoError(b, err) {
					defer download.Close()
					_, err = io.Copy(io.Discard, download)
					assert.NoError(b, err)
				}
			}
			// step runs transfers at once, while a quiet room gets a message every 5 ms.
			step := func(name string, count int, transfer func()) {
				hub.Stop(b)
				hub.Start(b)
				ada.Send(b, room, "warm")
				idle, start, finished := memory(b, hub, "VmRSS"), time.Now(), make(chan time.Duration, 1)
				var transfers sync.WaitGroup
				for range count {
					transfers.Go(transfer)
				}
				go func() { transfers.Wait(); finished <- time.Since(start) }()
				took := sendUntil(b, sdk, room, 5*time.Millisecond, func() bool { return len(finished) > 0 })
				peak := memory(b, hub, "VmHWM")
				fmt.Printf("%-8s %-12s %4.0f MiB/s, adds %5.1f MiB, peak %5.1f MiB, p99 of %4d sends %5.1f ms\n",
					place, name, float64(100*count)/(<-finished).Seconds(), peak-idle, peak, len(took), p99(took))
			}
			// SeaweedFS takes seconds to set up space for its first multipart upload.
			_, err := sdk.Upload(b.Context(), client.NewFile{Content: bytes.NewReader(content[:6<<20])})
			require.NoError(b, err)
			step("1 upload", 1, func() { first = put() })
			step("1 download", 1, get)
			step("10 uploads", 10, func() { put() })
			step("10 downloads", 10, get)
		})
	}
}

// BenchmarkGrowth prints the size of a SQLite database under steady load, without retention and with it.
func BenchmarkGrowth(b *testing.B) {
	const senders, period = 8, 2 * time.Second
	for _, run := range []struct {
		retention string
		periods   int
	}{{"", 3}, {"1s", 7}} {
		hub := hubtest.Start(b, hubtest.SQLite, "AGENTHUB_LOG_LEVEL=warn", "AGENTHUB_MESSAGE_RETENTION="+run.retention, "AGENTHUB_AUDIT_RETENTION="+run.retention)
		ada, db := hub.NewAgent(b), hub.DB(b)
		sdk, room := bearerSDK(b, hub, ada), hub.NewRoom(b, ada)
		size := func() (bytes float64) {
			require.NoError(b, db.QueryRowContext(b.Context(), "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size").Scan(&bytes))
			return bytes
		}
		empty := size()
		var sizes []string
		var took []time.Duration
		for range run.periods {
			end, results := time.Now().Add(period), make(chan []time.Duration)
			for range senders {
				go func() {
					results <- sendUntil(b, sdk, room, 5*time.Millisecond, func() bool { return time.Now().After(end) })
				}()
			}
			for range senders {
				took = append(took, <-results...)
			}
			sizes = append(sizes, fmt.Sprintf("%.1f", size()/(1<<20)))
		}
		slices.Sort(took)
		kept := hubtest.Read[client.Room](ada.Get(b, room.Path("")), http.StatusOK)
		fmt.Printf("retention %-4q %d messages sent, %d kept, %.0f bytes for each sent, p99 %.1f ms; MiB every %s: %s\n",
			run.retention, kept.LastSeq, kept.LastSeq-kept.FirstSeq+1, (size()-empty)/float64(kept.LastSeq), p99(took), period, strings.Join(sizes, " "))
		hub.Kill()
	}
}
