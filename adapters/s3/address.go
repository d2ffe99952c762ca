package s3

import (
	"cmp"
	"errors"
	"maps"
	"net/url"
	"strings"
)

// address is a parsed s3://bucket/prefix?endpoint=URL&region=NAME.
type address struct {
	bucket string
	// prefix is empty, or ends in a slash.
	prefix string
	host   string
	secure bool
	region string
}

// parseAddress never quotes its input in an error, since that may hold a secret by mistake.
func parseAddress(text string) (address, error) {
	parsed, err := url.Parse(text)
	if err != nil || parsed.Scheme != "s3" || parsed.Host == "" || parsed.Port() != "" || parsed.User != nil || parsed.Fragment != "" {
		return address{}, errors.New("must look like s3://bucket/prefix?endpoint=https://host&region=name, without keys")
	}
	query, err := url.ParseQuery(parsed.RawQuery)
	a := address{bucket: parsed.Host, region: query.Get("region")}
	if prefix := strings.Trim(parsed.Path, "/"); prefix != "" {
		a.prefix = prefix + "/"
	}
	endpoint, endpointErr := url.Parse(cmp.Or(query.Get("endpoint"), "https://s3.amazonaws.com"))
	maps.DeleteFunc(query, func(name string, _ []string) bool { return name == "endpoint" || name == "region" })
	if err != nil || len(query) > 0 {
		return address{}, errors.New("takes only the parameters endpoint and region")
	}
	if endpointErr != nil || endpoint.Scheme != "http" && endpoint.Scheme != "https" || endpoint.Host == "" ||
		endpoint.User != nil || strings.Trim(endpoint.Path, "/") != "" {
		return address{}, errors.New("must have an endpoint such as https://host:9000, without a path or a user")
	}
	a.host, a.secure = endpoint.Host, endpoint.Scheme == "https"
	return a, nil
}
