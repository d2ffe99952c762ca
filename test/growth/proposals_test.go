package growth_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// BenchmarkListingLargeProposals reads the first page of a list in which every proposal has a megabyte of context.
func BenchmarkListingLargeProposals(b *testing.B) {
	for _, store := range []hubtest.Store{hubtest.SQLite, hubtest.Postgres} {
		for _, count := range []int{5, 50} {
			b.Run(fmt.Sprintf("%s/proposals=%d", store, count), func(b *testing.B) {
				agent := hubtest.Start(b, store, "AGENTHUB_LOG_LEVEL=warn").NewAgent(b)
				for range count {
					agent.OffSpec().Post(b, "/api/v1/proposals", `{"intent":"Big","context":?}`, strings.Repeat("x", 1_000_000)).Is(http.StatusCreated)
				}
				var size int
				for b.Loop() {
					size = len(agent.Get(b, "/api/v1/proposals").Is(http.StatusOK).Body)
				}
				b.ReportMetric(float64(size), "answer-bytes")
			})
		}
	}
}
