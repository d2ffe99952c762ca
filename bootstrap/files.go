package bootstrap

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"go.uber.org/fx"

	feature "github.com/agenthub-go/agenthub/adapters/feature/files"
	"github.com/agenthub-go/agenthub/adapters/s3"
	"github.com/agenthub-go/agenthub/application/files"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/ports"
)

const bucketCheckTimeout = 10 * time.Second

var filesFeature = fx.Options(
	fx.Provide(
		func(s settings.Settings) files.Settings {
			return files.Settings{
				MaxSize: int64(s.Files.MaxMiB) << 20, MaxUnattached: int64(s.Files.UnattachedMiB) << 20,
				Quota: int64(s.Files.QuotaMiB) << 20, UnattachedTTL: s.Files.UnattachedTTL,
			}
		},
		openFileStores,
		files.New,
	),
	Module(feature.Module),
)

func openFileStores(s settings.Settings, store ports.Storage, logger *slog.Logger) (files.Stores, error) {
	stores := files.Stores{Database: collecting(store.FileContents)}
	if s.Files.URL == "" {
		return stores, nil
	}
	bucket, err := s3.Open(s.Files.URL, s3.Keys{ID: s.Files.KeyID, Secret: s.Files.Secret, Token: s.Files.SessionToken})
	if err != nil {
		return stores, fmt.Errorf("AGENTHUB_FILES_URL (--files-url) %w", err)
	}
	if s.Files.KeyID == "" || s.Files.Secret == "" {
		return stores, errors.New("AGENTHUB_FILES_URL (--files-url) needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
	}
	ctx, cancel := context.WithTimeout(context.Background(), bucketCheckTimeout)
	defer cancel()
	// Messages must not wait for a file store that is down, so only a wrong setting stops the start.
	if err := bucket.Check(ctx); fault.Is(err, fault.Unavailable) {
		logger.Warn("the S3 service does not answer; files will fail until it does", "error", err)
	} else if err != nil {
		return stores, fmt.Errorf("AGENTHUB_FILES_URL (--files-url): %w", err)
	}
	stores.Objects = collecting(bucket)
	return stores, nil
}
