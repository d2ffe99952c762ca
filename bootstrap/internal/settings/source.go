package settings

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// fileSuffix turns a variable into one that names a file with the value, as Docker and Kubernetes give secrets.
const fileSuffix = "_FILE"

func (s *Settings) load(setting Setting, lookup func(variable string) string) error {
	given := strings.TrimSpace(lookup(setting.Variable))
	if file := unquote(strings.TrimSpace(lookup(setting.Variable + fileSuffix))); file != "" && setting.Variable != "PORT" {
		if given != "" {
			return fmt.Errorf("and %s are both set; keep one", setting.Variable+fileSuffix)
		}
		var err error
		if given, err = readValue(file); err != nil {
			return fmt.Errorf("cannot be read from %s: %w", setting.Variable+fileSuffix, err)
		}
	}
	text := cmp.Or(unquote(given), setting.Default)
	if text == "" {
		return nil
	}
	if unquote(given) == given {
		return setting.set(text)
	}
	// Earlier versions kept the quotes, and what they made with them must still open.
	switch setting.Variable {
	case "AGENTHUB_MASTER_KEY":
		s.QuotedMasterKey = given
	case "AGENTHUB_DATA_DIR":
		if _, err := os.Stat(given); err == nil {
			text = given
		}
	}
	err := setting.set(text)
	if err != nil && setting.set(given) == nil { // a key that is long enough only with its quotes
		return nil
	}
	return err
}

// readValue leaves the path out of its errors, since it may be a secret that was put in the wrong variable.
func readValue(file string) (string, error) {
	content, err := os.ReadFile(filepath.Clean(file))
	if err != nil {
		return "", errors.Unwrap(err)
	}
	text, _, err := transform.String(unicode.BOMOverride(transform.Nop), string(content))
	if text = strings.TrimSpace(text); err == nil && text == "" {
		err = errors.New("the file is empty")
	}
	return text, err
}

// unquote removes the quotes that a Docker env file keeps.
func unquote(text string) string {
	if len(text) >= 2 && (text[0] == '"' || text[0] == '\'') && text[len(text)-1] == text[0] {
		return strings.TrimSpace(text[1 : len(text)-1])
	}
	return text
}

// NewMasterKey reads the key that rotate-master-key changes to, by the rules of every setting. It has no flag.
func NewMasterKey(lookup func(variable string) string) (newKey string, err error) {
	const variable = "AGENTHUB_NEW_MASTER_KEY"
	if err := new(Settings).load(Setting{Variable: variable, set: into(&newKey, key)}, lookup); err != nil {
		return "", fmt.Errorf("%s %w", variable, err)
	}
	if newKey == "" {
		return "", errors.New(variable + " must hold the new key; `openssl rand -hex 32` makes one")
	}
	return newKey, nil
}
