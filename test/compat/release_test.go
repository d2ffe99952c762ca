// Package compat_test compares the working tree with the release, and fails on a change that would break a program
// written for the release. Run it with `make compat`. It is a module of its own, so that the hub does not depend on its tools.
package compat_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	releaseCommit = "927b28a"
	workingTree   = "../.."
)

func TestNothingReleasedIsBroken(t *testing.T) {
	release := checkOutRelease(t)
	t.Run("Go API", func(t *testing.T) {
		for _, change := range breakingGoChanges(t, release, workingTree) {
			t.Error(change)
		}
	})
	t.Run("REST API", func(t *testing.T) {
		const file = "adapters/rest/openapi.yaml"
		run(t, ".", "go", "tool", "oasdiff", "breaking", filepath.Join(release, file), filepath.Join(workingTree, file),
			"--fail-on=WARN", "--severity-levels=oasdiff-levels.txt", "--err-ignore=oasdiff-exceptions.txt", "--flatten-params", "--allow-external-refs=false", "--format=singleline")
	})
	t.Run("commands, flags and settings", func(t *testing.T) {
		for _, change := range breakingCommandChanges(readCommands(t, release), readCommands(t, workingTree)) {
			t.Error(change)
		}
	})
	t.Run("migrations", func(t *testing.T) {
		released, current := readMigrations(t, release), readMigrations(t, workingTree)
		require.NotEmpty(t, released)
		for version, script := range released {
			assert.Equal(t, script, current[version], "migration %s is released, and databases will not run it again: add a new one", version)
		}
	})
}

// checkOutRelease returns a folder with the source of the release.
func checkOutRelease(t *testing.T) string {
	require.NoError(t, exec.Command("git", "cat-file", "-e", releaseCommit+"^{commit}").Run(),
		"this needs a clone that has the commit %s; in a shallow clone, run `git fetch --unshallow`", releaseCommit)
	dir, archive := t.TempDir(), filepath.Join(t.TempDir(), "release.tar")
	run(t, workingTree, "git", "archive", "--output", archive, releaseCommit)
	run(t, dir, "tar", "-xf", archive)
	return dir
}

// readMigrations returns the scripts by dialect and number, such as "sqlite/0001".
func readMigrations(t *testing.T, source string) map[string]string {
	files, err := filepath.Glob(filepath.Join(source, "migrations", "*", "????_*.sql"))
	require.NoError(t, err)
	scripts := map[string]string{}
	for _, file := range files {
		script, err := os.ReadFile(file)
		require.NoError(t, err)
		// A second file with a released number counts as an edit too.
		scripts[filepath.Base(filepath.Dir(file))+"/"+filepath.Base(file)[:4]] += string(script)
	}
	return scripts
}

// run requires a program to succeed, and returns its standard output.
func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	stdout, err := cmd.Output()
	require.NoError(t, err, "%s\n%s%s", cmd, stdout, &stderr)
	return string(stdout)
}
