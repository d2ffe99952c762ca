package console

import (
	"github.com/agenthub-go/agenthub/adapters/console/internal/reference"
	"github.com/agenthub-go/agenthub/adapters/internal/page"
)

func (s *Server) apiReference(c *page.Context) error {
	document, err := s.reference()
	if err != nil {
		return err
	}
	return c.At("api").Show("api", "API reference", struct {
		*page.View
		API reference.Document
	}{c.View, document})
}
