package bootstrap

import (
	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/argon2"
	"github.com/agenthub-go/agenthub/adapters/jwt"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/ports"
)

// The purposes named here are part of the stored format: changing one changes its key.
var secrets = fx.Provide(
	loadMasterKey,
	loadEarlierKeys,
	func(key masterKey) audit.Key { return key.derive("audit") },
	func(earlier earlierKeys) ports.TokenHasher { return argon2.New(earlier.TokenCheck) },
	masterKey.vault,
	func(s settings.Settings, key masterKey, issuer publicURL, v ports.Vault) ports.Signer {
		sessionSecret := []byte(s.JWTSecret)
		if s.JWTSecret == "" {
			sessionSecret = key.derive("sessions")
		}
		return jwt.New(string(issuer), sessionSecret, v)
	},
)
