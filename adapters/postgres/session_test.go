package postgres

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestVersion15IsTheOldestAccepted(t *testing.T) {
	s := server{version: 14_0013, encoding: "UTF8", synchronousCommit: "on", fsync: "on"}
	_, err := s.checkSettings()
	require.EqualError(t, err, "the server is PostgreSQL 14, and the hub needs 15 or later")

	s.version = 15_0000
	warnings, err := s.checkSettings()
	require.NoError(t, err)
	assert.Empty(t, warnings)
}
