package clients_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestAWorkloadLogsInWithWhateverItsPlatformGivesIt(t *testing.T) {
	trusting := func(t *testing.T) *hubtest.Hub { return hubtest.Start(t, hubtest.SQLite, hubtest.AllowLoopback) }
	eachClient(t, trusting, func(s *scene) {
		issuer, file := hubtest.NewIssuer(s), filepath.Join(s.TempDir(), "token")
		trust, assertion := issuer.Trust(s, s.hub, s.agent.Agent), issuer.Sign(s, s.hub, nil)
		workload := []string{"CLIENT_SECRET=", "AGENTHUB_TOKEN=", "AGENTHUB_CLIENT_ID=" + s.agent.ID}

		actions := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			assert.Equal(s, []string{"Bearer job", "2", s.url}, []string{r.Header.Get("Authorization"), r.FormValue("version"), r.FormValue("audience")})
			fmt.Fprintf(w, `{"value":%q}`, assertion)
		}))
		defer actions.Close()
		s.start("listen", append(workload, "ACTIONS_ID_TOKEN_REQUEST_URL="+actions.URL+"?version=2", "ACTIONS_ID_TOKEN_REQUEST_TOKEN=job")...).prints("connected")

		require.NoError(s, os.WriteFile(file, []byte(assertion+"\n"), 0o600))
		pod := s.start("listen", append(workload, "AGENTHUB_ASSERTION_FILE="+file)...)
		pod.prints("connected")

		// Ending the first trust closes the socket, and only the file's new JWT can open another.
		s.hub.Admin.Post(s, s.agent.Path("/trusts"), `{"issuer":?,"subject":"next"}`, issuer.URL).Is(201)
		require.NoError(s, os.WriteFile(file, []byte(issuer.Sign(s, s.hub, jwt.MapClaims{"sub": "next"})), 0o600))
		s.hub.Admin.Delete(s, trust).Is(204)
		missed := s.peer.Send(s, s.room, "meanwhile")
		hubtest.Eventually(s, "it connects again", func() bool { return strings.Count(pod.Stdout(), "connected") > 1 })
		pod.prints("heard " + missed.ID)
	})
}
