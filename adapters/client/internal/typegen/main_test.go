package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheGeneratedFilesAreCurrent(t *testing.T) {
	files, err := generate("../../../..")
	require.NoError(t, err)
	for path, wanted := range files {
		found, err := os.ReadFile(path)
		require.NoError(t, err)
		if string(found) != wanted {
			t.Errorf("%s is stale: run `make generate`", path)
		}
	}
}
