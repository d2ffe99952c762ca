package clients_test

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestAScriptsCallsTakeEffectOnceThroughCuts(t *testing.T) {
	eachClient(t, sharedHub, func(s *scene) {
		content, path := make([]byte, 3*downloadBudget+7), filepath.Join(s.TempDir(), "noise")
		_, _ = rand.NewChaCha8([32]byte{}).Read(content)
		require.NoError(s, os.WriteFile(path, content, 0o600))
		s.cutEverything()
		worker := s.start("serve")

		output := s.start("script", "FILE="+path).Wait(s).Succeeded()
		assert.Equal(s, fmt.Sprintf("result did a favour\ndownloaded %x\nrefused 404 ROOM_NOT_FOUND", sha256.Sum256(content)), output)
		assert.Len(s, s.peer.History(s, s.room), 1)
		assert.Equal(s, []string{"a favour"}, worker.printed("working"))
		assert.Empty(s, s.locks())
	})
}

func TestADownloadWithOtherBytesFails(t *testing.T) {
	eachClient(t, sharedHub, func(s *scene) {
		path := filepath.Join(s.TempDir(), "note")
		require.NoError(s, os.WriteFile(path, []byte("right"), 0o600))
		s.start("serve")
		s.route(func(w http.ResponseWriter, r *http.Request, hub *httputil.ReverseProxy) {
			if r.Method == http.MethodGet && strings.HasSuffix(filepath.Dir(r.URL.Path), "/files") {
				_, _ = w.Write([]byte("wrong"))
				return
			}
			hub.ServeHTTP(w, r)
		})
		assert.Contains(s, s.start("script", "FILE="+path).Wait(s).Failed(), "do not match the file's SHA-256")
	})
}

func TestACallThatMayHaveTakenEffectIsNotRepeated(t *testing.T) {
	eachClient(t, sharedHub, func(s *scene) {
		var proposals atomic.Int64
		s.route(func(w http.ResponseWriter, r *http.Request, hub *httputil.ReverseProxy) {
			if strings.HasSuffix(r.URL.Path, "/proposals") && proposals.Add(1) == 1 {
				hub.ServeHTTP(httptest.NewRecorder(), r)
				cut()
			}
			hub.ServeHTTP(w, r)
		})
		s.start("propose").Wait(s).Failed()
		assert.EqualValues(s, 1, proposals.Load())
	})
}

func TestAProposalIsSentAfterRetryAfterAndAppliedOnceApproved(t *testing.T) {
	eachClient(t, sharedHub, func(s *scene) {
		arrivals := make(chan time.Time, 10)
		s.route(func(w http.ResponseWriter, r *http.Request, hub *httputil.ReverseProxy) {
			if strings.HasSuffix(r.URL.Path, "/proposals") {
				if arrivals <- time.Now(); len(arrivals) == 1 {
					w.Header().Set("Retry-After", "1")
					http.Error(w, "slow down", http.StatusTooManyRequests)
					return
				}
			}
			hub.ServeHTTP(w, r)
		})
		agent := s.start("propose")
		agent.prints("waiting")
		id, digest, _ := strings.Cut(agent.printed("proposed")[0], " ")
		s.hub.Admin.Post(s, "/api/v1/proposals/"+id+"/approve", `{"digest":?}`, digest).Is(200)

		assert.True(s, strings.HasSuffix(agent.Wait(s).Succeeded(), "\nAPPROVED\nAPPLIED"))
		require.Len(s, arrivals, 2)
		refused := <-arrivals
		assert.GreaterOrEqual(s, (<-arrivals).Sub(refused), time.Second)
	})
}

func TestALoginIsRenewedUntilItsCredentialIsRevoked(t *testing.T) {
	eachClient(t, sharedHub, func(s *scene) {
		var logins atomic.Int64
		var expired atomic.Bool
		s.route(func(w http.ResponseWriter, r *http.Request, hub *httputil.ReverseProxy) {
			if strings.HasSuffix(r.URL.Path, "/sessions") {
				logins.Add(1)
			} else if r.Method == http.MethodPost && strings.HasSuffix(r.URL.Path, "/messages") && expired.Swap(false) {
				r.Header.Set("Authorization", "Bearer expired")
			}
			hub.ServeHTTP(w, r)
		})
		token := s.hub.NewAPIToken(s, s.agent.Agent)
		agent := s.start("serve", "CLIENT_SECRET=", "AGENTHUB_TOKEN="+token.Secret+"\n")
		first := s.ask("one")
		assert.Equal(s, []string{first.ID}, s.answered())
		assert.EqualValues(s, 1, logins.Load())

		expired.Store(true)
		second := s.ask("two")
		assert.Equal(s, []string{first.ID, second.ID}, s.answered())
		assert.EqualValues(s, 2, logins.Load())

		s.hub.Admin.Delete(s, "/api/v1/tokens/"+token.ID).Is(204)
		output := agent.Wait(s).Failed()
		assert.Contains(s, output, "UNAUTHORIZED")
		assert.NotContains(s, output, token.Secret)
	})
}

// Each language's own tests use the throwaway hub that it offers to users.
func TestWhatOnlyOneLanguageHas(t *testing.T) {
	t.Parallel()
	run := func(t *testing.T, cmd *exec.Cmd) {
		programs := t.TempDir()
		require.NoError(t, os.Symlink(hubtest.Binary(t), filepath.Join(programs, "agenthub")))
		cmd.Env = append(cmd.Env, "PATH="+programs+":"+os.Getenv("PATH"))
		output, err := cmd.CombinedOutput()
		require.NoError(t, err, "%s", output)
	}
	t.Run("python", func(t *testing.T) {
		t.Parallel()
		run(t, python(t, "-m", "pytest", "-q", "-o", "faulthandler_timeout=300", "-o", "faulthandler_exit_on_timeout=true",
			copied(t, "test/clients/testdata/test_client.py"), place(t, "test_manual.py", example(t, "docs/testing.md", "python"))))
	})
	t.Run("typescript", func(t *testing.T) {
		t.Parallel()
		run(t, node(t, "--test", "--test-timeout=300000", copied(t, "test/clients/testdata/client.test.mjs")))
	})
}
