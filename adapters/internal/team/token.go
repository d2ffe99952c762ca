package team

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/internal/userfile"
)

// KeptToken returns the token in a file if the hub still knows it, and otherwise puts a new one there.
func KeptToken(ctx context.Context, hubURL, path string, issue func() (string, error)) (string, error) {
	kept, _ := os.ReadFile(filepath.Clean(path)) // without one, New fails
	if holder, err := client.New(hubURL, client.Bearer(string(kept))); err == nil {
		_, err := holder.Me(ctx)
		refusal, refused := errors.AsType[*client.Error](err)
		if err == nil || refused && refusal.Status == http.StatusForbidden { // stopped by the kill switch
			return strings.TrimSpace(string(kept)), nil
		}
		if !refused || refusal.Status != http.StatusUnauthorized {
			return "", err
		}
	}
	token, err := issue()
	if err != nil {
		return "", err
	}
	if err := userfile.WritePrivate(path, []byte(token+"\n")); err != nil {
		return "", fmt.Errorf("keep a token: %w", err)
	}
	return token, nil
}
