// Package growth_test has benchmarks that show how the cost of a request grows with the data around it.
package growth_test

import (
	"os"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }
