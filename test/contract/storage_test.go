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

func TestUsingATokenCostsNoWriteOfItsOwn(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite)
	token, db := hub.NewAPIToken(t, hub.NewAgent(t).Agent), hub.DB(t)
	_, err := db.ExecContext(t.Context(), `CREATE TABLE touches (id TEXT);
		CREATE TRIGGER touched AFTER UPDATE ON credentials BEGIN INSERT INTO touches VALUES (new.id); END`)
	require.NoError(t, err)
	const requests = 100
	for range requests {
		me(t, hub.As(token.Secret))
	}
	hub.Stop(t) // stores the uses that are still in memory
	var writes int
	require.NoError(t, db.QueryRowContext(t.Context(), "SELECT count(*) FROM touches WHERE id = $1", token.ID).Scan(&writes))
	assert.Positive(t, writes)
	assert.Less(t, writes, requests/2)
}

// The stored hash is made one that argon2id cannot check without failing the request.
func TestAWrongTokenNeverReachesArgon2(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		token := hub.NewAPIToken(t, hub.NewAgent(t).Agent)
		_, err := hub.DB(t).ExecContext(t.Context(), "UPDATE credentials SET hash = 'not a hash' WHERE id = $1", token.ID)
		require.NoError(t, err)
		hub.As(token.Secret[:len(token.Secret)-8]+"00000000").Get(t, "/api/v1/me").Fails(http.StatusUnauthorized, "UNAUTHORIZED")
	})
}
