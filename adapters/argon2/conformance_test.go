package argon2_test

import (
	"testing"

	"github.com/agenthub-go/agenthub/adapters/argon2"
	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
)

func TestConformance(t *testing.T) {
	porttest.TokenHasher(t, func(_ *testing.T, key []byte) ports.TokenHasher { return argon2.New(key) })
}
