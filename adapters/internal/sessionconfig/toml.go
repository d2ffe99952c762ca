package sessionconfig

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"

	"github.com/pelletier/go-toml/v2"
)

// CodexServer returns the keys and values of the hub's table in Codex's configuration.
func CodexServer(hubURL string) [][2]string {
	return [][2]string{{"url", hubURL + "/mcp"}, {"bearer_token_env_var", "AGENTHUB_TOKEN"}, {"default_tools_approval_mode", "approve"}}
}

// codexServer edits whole lines, since a TOML encoder would drop the user's comments.
type codexServer struct{ hubURL string }

var (
	tableHeader = regexp.MustCompile(`^\s*\[.*\]\s*(#.*)?\n?$`)
	hubsHeader  = regexp.MustCompile(`^\s*\[\s*mcp_servers\s*\.\s*["']?` + ServerName + `["']?\s*[.\]]`)
)

func (s codexServer) addTo(text []byte) ([]byte, error) {
	table := []byte("[mcp_servers." + ServerName + "]\n")
	for _, setting := range CodexServer(s.hubURL) {
		table = fmt.Appendf(table, "%s = %s\n", setting[0], encode(setting[1]))
	}
	if bytes.Contains(append([]byte("\n"), text...), append([]byte("\n"), table...)) {
		return text, checkTOML(text)
	}
	text, err := s.removeFrom(text)
	if err != nil {
		return nil, err
	}
	if text = bytes.TrimRight(text, "\n"); len(text) > 0 {
		text = append(text, "\n\n"...)
	}
	text = append(text, table...)
	if checkTOML(text) != nil {
		return nil, errors.New("it sets mcp_servers without a [mcp_servers.NAME] table, so add by hand what --print shows")
	}
	return text, nil
}

func (codexServer) removeFrom(text []byte) ([]byte, error) {
	if err := checkTOML(text); err != nil {
		return nil, err
	}
	var kept []byte
	inHubsTable := false
	for line := range bytes.Lines(text) {
		if tableHeader.Match(line) {
			inHubsTable = hubsHeader.Match(line)
		}
		if !inHubsTable || bytes.HasPrefix(bytes.TrimSpace(line), []byte("#")) {
			kept = append(kept, line...)
		}
	}
	if inHubsTable && bytes.HasSuffix(kept, []byte("\n\n")) {
		kept = kept[:len(kept)-1] // the empty line that addTo put before it
	}
	return kept, checkTOML(kept)
}

func checkTOML(text []byte) error {
	err := toml.Unmarshal(text, &struct{}{})
	if mistake, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := mistake.Position()
		return fmt.Errorf("line %d: %w", line, err)
	}
	return err
}
