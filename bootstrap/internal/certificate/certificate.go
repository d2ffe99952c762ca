// Package certificate serves the TLS certificate of two files, and follows them when they are renewed.
package certificate

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"slices"
	"sync"
	"time"
)

const checkInterval = time.Second

// Load reads a certificate chain and its key.
func Load(certFile, keyFile string) (*tls.Certificate, error) {
	chain, err := read("AGENTHUB_TLS_CERT", certFile)
	if err != nil {
		return nil, err
	}
	key, err := read("AGENTHUB_TLS_KEY", keyFile)
	if err != nil {
		return nil, err
	}
	pair, err := tls.X509KeyPair(chain, key)
	if err != nil {
		return nil, fmt.Errorf("AGENTHUB_TLS_CERT and AGENTHUB_TLS_KEY must name a PEM certificate and its unencrypted key: %w", err)
	}
	return &pair, nil
}

// Leaf reads the first certificate of a chain.
func Leaf(certFile string) (*x509.Certificate, error) {
	chain, err := read("AGENTHUB_TLS_CERT", certFile)
	if err != nil {
		return nil, err
	}
	for block, rest := pem.Decode(chain); block != nil; block, rest = pem.Decode(rest) {
		if block.Type == "CERTIFICATE" {
			return x509.ParseCertificate(block.Bytes)
		}
	}
	return nil, errors.New("the file of AGENTHUB_TLS_CERT holds no PEM certificate")
}

// read leaves the path out of its error, since someone may have set the variable to the key itself.
func read(variable, path string) ([]byte, error) {
	content, err := os.ReadFile(path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("%s must name a file that the hub can read: %w", variable, failure.Err)
	}
	return content, err
}

// ServerConfig reads the files now, and again for a handshake if a second has passed. While they
// are unusable, as they are halfway through a renewal, it keeps the last good certificate.
func ServerConfig(certFile, keyFile string, logger *slog.Logger) (*tls.Config, error) {
	first, err := Load(certFile, keyFile)
	if err != nil {
		return nil, err
	}
	r := &reloader{certFile: certFile, keyFile: keyFile, logger: logger}
	r.use(first)
	// No HTTP/2: package intake counts one request at a time on a connection.
	return &tls.Config{MinVersion: tls.VersionTLS12, NextProtos: []string{"http/1.1"}, GetCertificate: r.get}, nil
}

type reloader struct {
	certFile, keyFile string
	logger            *slog.Logger

	mu        sync.Mutex
	current   *tls.Certificate
	checkedAt time.Time
	// problem is the last one logged.
	problem string
}

func (r *reloader) get(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if time.Since(r.checkedAt) >= checkInterval {
		r.reload()
		r.checkedAt = time.Now()
	}
	return r.current, nil
}

func (r *reloader) reload() {
	loaded, err := Load(r.certFile, r.keyFile)
	if err != nil {
		if r.problem != err.Error() {
			r.problem = err.Error()
			r.logger.Warn("the TLS files are unusable, so the last good certificate stays in use", "error", err)
		}
		return
	}
	r.problem = ""
	if !slices.EqualFunc(loaded.Certificate, r.current.Certificate, slices.Equal) {
		r.use(loaded)
	}
}

func (r *reloader) use(loaded *tls.Certificate) {
	r.current = loaded
	if expiry := loaded.Leaf.NotAfter; time.Now().After(expiry) {
		r.logger.Warn("the TLS certificate has expired, so clients will refuse it", "expiredAt", expiry)
	} else {
		r.logger.Info("loaded the TLS certificate", "expiresAt", expiry)
	}
}
