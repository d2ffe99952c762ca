package client

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/http"
	"os"
)

// LoadCA returns the system's certificate authorities together with those in a PEM file.
func LoadCA(path string) (*x509.CertPool, error) {
	certificates, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool()
	}
	if !roots.AppendCertsFromPEM(certificates) {
		return nil, fmt.Errorf("%s holds no PEM certificate", path)
	}
	return roots, nil
}

// WithRootCAs trusts these authorities, such as those of [LoadCA], for requests and sockets. It
// is an alternative to [WithHTTPClient], whose transport has TLS settings of its own.
func WithRootCAs(roots *x509.CertPool) Option {
	return WithHTTPClient(&http.Client{
		CheckRedirect: refuseRedirect,
		Transport:     &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: roots}},
	})
}
