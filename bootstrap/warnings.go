package bootstrap

import (
	"log/slog"
	"os"

	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
)

// warnOfMistakes reports settings that are valid, but probably not what the operator meant.
func warnOfMistakes(s settings.Settings, logger *slog.Logger) {
	for _, unknown := range settings.FindUnknown(os.Environ()) {
		logger.Warn("this variable is not a setting, and is ignored", "variable", unknown.Variable, "nearest", unknown.Nearest)
	}
	if s.DatabaseURL != "" && requireDatabaseFile(s) == nil && refuseMoved(s) == nil {
		logger.Warn("DATABASE_URL is set, so the SQLite hub in the data folder is not served; to keep its data, stop and run agenthub migrate-store",
			"file", databaseFile(s))
	}
}
