package bootstrap

import (
	"context"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/vault"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/ports"
)

// masterKey is the root of every other key.
type masterKey string

func (k masterKey) derive(purpose string) []byte {
	key, _ := hkdf.Key(sha256.New, []byte(k), nil, "agenthub "+purpose, sha256.Size) // fails only for an impossible length
	return key
}

func (k masterKey) vault() (ports.Vault, error) { return vault.New(k.derive("vault")) }

// fingerprint tells keys apart and gives none away.
func (k masterKey) fingerprint() string { return hex.EncodeToString(k.derive("fingerprint")) }

func masterKeyFile(s settings.Settings) string { return filepath.Join(s.DataDir, "master.key") }

// loadMasterKey takes the key from the settings or the data folder, and checks that it is the database's.
func loadMasterKey(s settings.Settings, store ports.Storage) (key masterKey, err error) {
	file, generated := masterKeyFile(s), false
	if key = masterKey(s.MasterKey); key == "" {
		if key, generated, err = readOrGenerateKey(file); err != nil {
			return "", fmt.Errorf("AGENTHUB_MASTER_KEY is unset, and no key can be kept in AGENTHUB_DATA_DIR: %w", err)
		}
	}
	var established string
	err = store.InTx(context.Background(), func(ctx context.Context) (err error) {
		established, err = store.Facts.Establish(ctx, "master key", key.fingerprint())
		return err
	})
	if err != nil || established == key.fingerprint() {
		return key, err
	}
	if quoted := masterKey(s.QuotedMasterKey); quoted != "" && established == quoted.fingerprint() {
		return quoted, nil
	}
	// A rotation was cut off between its commit and replacing the file.
	if next := readKeyFile(nextKeyFile(s)); s.MasterKey == "" && next != "" && established == next.fingerprint() {
		return next, adoptNextKey(s)
	}
	if generated {
		_ = os.Remove(file) // so that it is not mistaken for the real one
	}
	return "", fmt.Errorf("AGENTHUB_MASTER_KEY does not fit this database: set it to the key that the database was created with, or restore %s", file)
}

// readKeyFile returns no key if there is no file.
func readKeyFile(file string) masterKey {
	content, _ := os.ReadFile(filepath.Clean(file))
	return masterKey(strings.TrimSpace(string(content)))
}

func readOrGenerateKey(file string) (key masterKey, generated bool, err error) {
	content, err := os.ReadFile(filepath.Clean(file))
	if errors.Is(err, fs.ErrNotExist) {
		if err = writeOnce(file, rand.Text()+rand.Text()+"\n"); err != nil && !errors.Is(err, fs.ErrExist) {
			return "", false, err
		}
		generated = err == nil
		content, err = os.ReadFile(filepath.Clean(file))
	}
	if key = masterKey(strings.TrimSpace(string(content))); err == nil && key == "" {
		err = errors.New(file + " is empty")
	}
	return key, generated, err
}

// writeOnce makes a private file appear whole and on disk, or fails with fs.ErrExist if another process was first.
func writeOnce(file, content string) error {
	folder := filepath.Dir(file)
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(folder, "key")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	_, err = draft.WriteString(content)
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := os.Link(draft.Name(), file); err != nil {
		return err
	}
	syncFolder(folder)
	return nil
}

func syncFolder(folder string) {
	if entries, err := os.Open(filepath.Clean(folder)); err == nil {
		_, _ = entries.Sync(), entries.Close() // not every system can flush a folder
	}
}
