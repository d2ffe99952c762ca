package page

import (
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"net/http"

	"github.com/agenthub-go/agenthub/domain/fault"
)

//go:embed assets
var assetFiles embed.FS

// assetLink changes with the file's content, so that browsers can keep the file for good.
func (s *Site) assetLink(name string) (string, error) {
	content, err := assetFiles.ReadFile("assets/" + name)
	digest := sha256.Sum256(content)
	return s.Prefix + Root + "/assets/" + name + "?v=" + hex.EncodeToString(digest[:6]), err
}

// ServeAsset answers with the style sheet, script or image that the path parameter "file" names.
func ServeAsset(c *Context) error {
	if fault.Is(c.Refusal, fault.RateLimited) {
		return c.Refusal
	}
	name := c.Param("file")
	link, err := c.site.assetLink(name)
	if err != nil {
		return ErrNotFound
	}
	// During an upgrade, a node may be asked for another version than its own.
	if link == c.HubLink(c.HTTP.URL.RequestURI()) {
		c.Writer.Header().Set("Cache-Control", "private, max-age=31536000, immutable")
	}
	http.ServeFileFS(c.Writer, c.HTTP, assetFiles, "assets/"+name)
	return nil
}
