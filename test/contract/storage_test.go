package contract_test

import (
	"crypto/sha256"
	"crypto/x509"
	"encoding/hex"
	"net/http"
	"testing"
	"time"

	"github.com/alexedwards/argon2id"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTheDatabaseHoldsNoUsableSecret(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent, db := hub.NewAgent(t), hub.DB(t)
		storedHash := func(id string) (hash string) {
			require.NoError(t, db.QueryRowContext(t.Context(), "SELECT hash FROM credentials WHERE id = $1", id).Scan(&hash))
			return hash
		}
		token := hub.NewAPIToken(t, agent.Agent)
		matches, cost, err := argon2id.CheckHash(token.Secret, storedHash(token.ID))
		require.NoError(t, err)
		assert.True(t, matches)
		assert.Equal(t, []uint32{19 << 10, 2, 1}, []uint32{cost.Memory, cost.Iterations, uint32(cost.Parallelism)})

		digest := sha256.Sum256([]byte(agent.Credential.ClientSecret))
		assert.Equal(t, hex.EncodeToString(digest[:]), storedHash(agent.Credential.CredentialID))

		var key []byte
		require.NoError(t, db.QueryRowContext(t.Context(), "SELECT sealed FROM signing_keys").Scan(&key))
		_, err = x509.ParsePKCS8PrivateKey(key)
		require.Error(t, err, "the signing key is stored in the clear")
	})
}

func TestOnlyExpiredRevocationsArePruned(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		agent, db := hub.NewAgent(t), hub.DB(t)
		agent.PostForm(t, "/api/v1/token/revoke", "token", agent.Token).Is(http.StatusOK)
		_, err := db.ExecContext(t.Context(), "INSERT INTO revocations (id, keep_until) VALUES ($1, $2)", unknownID, time.Now().Add(-time.Hour).UnixMilli())
		require.NoError(t, err)

		hub.Restart(t)
		hubtest.Eventually(t, "the old revocation is gone", func() bool {
			var left int
			require.NoError(t, db.QueryRowContext(t.Context(), "SELECT COUNT(*) FROM revocations WHERE id = $1", unknownID).Scan(&left))
			return left == 0
		})
		agent.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
	})
}

func TestTwoNodesOnOneDatabaseActAsOne(t *testing.T) {
	t.Parallel()
	first := hubtest.Start(t, hubtest.Postgres)
	second := first.Node(t)
	ada, bob := first.NewAgent(t), first.NewAgent(t)
	room := first.NewRoom(t, ada, bob)
	socket := second.As(bob.Token).Connect(t, hubtest.SocketIO)
	assert.Equal(t, ada.Send(t, room, "from the other node"), socket.Message(t))

	first.Admin.Delete(t, bob.Credential.Path("")).Is(http.StatusNoContent)
	socket.Refused(t)
	becomesRefused(t, second.As(bob.Token))
}
