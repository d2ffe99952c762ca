package bootstrap

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/agenthub-go/agenthub/application/auditlog"
	"github.com/agenthub-go/agenthub/ports"
)

const earlierKeysLabel = "earlier keys"

// earlierKeys is what must outlive a master key. It is stored as JSON, sealed under the present one.
type earlierKeys struct {
	// TokenCheck is the first master key's, since the API tokens that it checks are not stored and cannot be checked anew.
	TokenCheck []byte
	Audit      []auditlog.EarlierKey
}

func loadEarlierKeys(key masterKey, store ports.Storage) (earlier earlierKeys, err error) {
	earlier.TokenCheck = key.derive("token check")
	if store.MasterKey == nil {
		return earlier, nil
	}
	sealed, err := store.MasterKey.EarlierKeys(context.Background())
	if err != nil || len(sealed) == 0 {
		return earlier, err
	}
	v, err := key.vault()
	if err != nil {
		return earlier, err
	}
	encoded, err := v.Open(sealed, earlierKeysLabel)
	if err != nil {
		return earlier, fmt.Errorf("the keys kept from earlier master keys are damaged: %w", err)
	}
	err = json.Unmarshal(encoded, &earlier)
	return earlier, err
}
