// Package apidoc checks requests, responses and events against the hub's OpenAPI and AsyncAPI files.
package apidoc

import (
	"encoding/json"
	"os"
	"path/filepath"
	"sync"
)

// ModuleRoot returns the folder that holds go.mod.
var ModuleRoot = sync.OnceValue(func() string {
	for dir := must(os.Getwd()); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	panic("the tests must run inside the module")
})

// File returns the text of "openapi.yaml" or "asyncapi.yaml".
func File(name string) []byte {
	return must(os.ReadFile(filepath.Join(ModuleRoot(), "adapters", "rest", name)))
}

// must ends the test binary: with a broken description no test means anything.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// convert gives a loosely decoded part of a description its real type.
func convert[T any](loose any) (typed T) {
	err := json.Unmarshal(must(json.Marshal(loose)), &typed)
	return must(typed, err)
}
