package rest

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/labstack/echo/v4"
	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/domain/fault"
)

func TestAnOutageTellsAnEventSourceToComeBack(t *testing.T) {
	for accept, want := range map[string]string{
		eventStreamType:    ": SERVICE_UNAVAILABLE " + fault.ErrUnavailable.Message + "\nretry: 3000\n\n",
		"application/json": "",
	} {
		request, response := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil), httptest.NewRecorder()
		request.Header.Set(echo.HeaderAccept, accept)
		c := echo.New().NewContext(request, response)
		c.SetPath(eventsPath)
		assert.Equal(t, want != "", postponeStream(c, fault.ErrUnavailable))
		assert.Equal(t, want, response.Body.String())
	}
}
