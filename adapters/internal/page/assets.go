package page

import (
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"io/fs"
	"net/http"
	"sync"

	"github.com/agenthub-go/agenthub/domain/fault"
)

//go:embed assets
var assetFiles embed.FS

// assetVersion changes with any asset's content, so that browsers can keep them for good.
// It is a folder of their address, so that it also covers what a script imports.
var assetVersion = sync.OnceValue(func() string {
	digest := sha256.New()
	names, _ := fs.Glob(assetFiles, "assets/*") // only a bad pattern fails
	for _, name := range names {
		content, _ := assetFiles.ReadFile(name) // it was just listed
		digest.Write(content)
	}
	return hex.EncodeToString(digest.Sum(nil)[:6])
})

func (s *Site) assetLink(name string) string {
	return s.Prefix + Root + "/assets/" + assetVersion() + "/" + name
}

// ServeAsset answers with the style sheet, script or image that the path parameters "version" and "file" name.
func ServeAsset(c *Context) error {
	if fault.Is(c.Refusal, fault.RateLimited) {
		return c.Refusal
	}
	name := "assets/" + c.Param("file")
	if _, err := assetFiles.ReadFile(name); err != nil {
		return ErrNotFound
	}
	// During an upgrade, a node may be asked for another version than its own.
	if c.Param("version") == assetVersion() {
		c.Writer.Header().Set("Cache-Control", "private, max-age=31536000, immutable")
	}
	http.ServeFileFS(c.Writer, c.HTTP, assetFiles, name)
	return nil
}
