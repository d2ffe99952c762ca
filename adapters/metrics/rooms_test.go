package metrics_test

import (
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/adapters/metrics"
)

func TestRoomsPastTheFirstThousandShareALabel(t *testing.T) {
	m := metrics.New()
	for room := range 1003 {
		m.MessageSent(strconv.Itoa(room))
	}
	m.MessageSent("0")
	page := httptest.NewRecorder()
	m.Handler().ServeHTTP(page, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	assert.Contains(t, page.Body.String(), `agenthub_messages_total{room="0"} 2`)
	assert.Contains(t, page.Body.String(), `agenthub_messages_total{room="other"} 3`)
	assert.Equal(t, 1001, strings.Count(page.Body.String(), "agenthub_messages_total{"))
}
