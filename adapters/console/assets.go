package console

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
func assetLink(name string) (string, error) {
	content, err := assetFiles.ReadFile("assets/" + name)
	digest := sha256.Sum256(content)
	return root + "/assets/" + name + "?v=" + hex.EncodeToString(digest[:6]), err
}

func serveAsset(v *visit) error {
	if fault.Is(v.refusal, fault.RateLimited) {
		return v.refusal
	}
	name := v.r.PathValue("file")
	link, err := assetLink(name)
	if err != nil {
		return errNoPage
	}
	// During an upgrade, a node may be asked for another version than its own.
	if link == v.r.URL.RequestURI() {
		v.w.Header().Set("Cache-Control", "private, max-age=31536000, immutable")
	}
	http.ServeFileFS(v.w, v.r, assetFiles, "assets/"+name) //nolint:gosec // the files are embedded, and this one was just found
	return nil
}
