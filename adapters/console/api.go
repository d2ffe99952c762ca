package console

import "github.com/agenthub-go/agenthub/adapters/console/internal/reference"

func (s *Server) apiReference(v *visit) error {
	document, err := s.reference()
	if err != nil {
		return err
	}
	return v.at("api").show("api", "API reference", struct {
		*visit
		API reference.Document
	}{v, document})
}
