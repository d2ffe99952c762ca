// Package driver runs an agent's command for one turn: any command, or one of the programs that it knows.
package driver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/agenthub-go/agenthub/adapters/internal/plaintext"
	"github.com/agenthub-go/agenthub/adapters/internal/process"
)

// Driver runs one kind of command. It is safe for concurrent use.
type Driver interface {
	// Run fails with a [SetupError] if no turn can succeed until the user acts.
	Run(ctx context.Context, turn Turn) (Report, error)
}

// Turn is one run of the command.
type Turn struct {
	// Briefing tells a model how it takes part. A plain command does not get it.
	Briefing string
	Prompt   string
	Env      []string
	// Conversation names the conversation to go on with, as a relative path. If empty, the turn stands alone.
	Conversation string
	// Afresh starts that conversation again.
	Afresh bool
	Answer io.Writer
}

// Report is what a turn leaves for the log.
type Report struct {
	Usage Usage
	// Stderr is the end of standard error.
	Stderr string
	// Notes are things that the user should know although the turn may have succeeded.
	Notes []string
}

// SetupError says what the user has to do before the command can work.
type SetupError string

func (e SetupError) Error() string { return string(e) }

var presets = map[string]preset{"claude": claude, "codex": codex, "gemini": gemini}

// IsPreset reports whether a program gets a driver of its own, which goes by its file name.
func IsPreset(program string) bool { return presets[programName(program)].title != "" }

func programName(program string) string {
	name := filepath.Base(program)
	return strings.TrimSuffix(strings.TrimSuffix(name, ".exe"), ".cmd")
}

// New returns the driver of a command that runs in dir, an absolute path.
func New(argv []string, dir, hubURL string) (Driver, error) {
	program := argv[0]
	if program != filepath.Base(program) && !filepath.IsAbs(program) {
		program = filepath.Join(dir, program)
	}
	known, isPreset := presets[programName(program)]
	path, err := exec.LookPath(program)
	switch base := (command{path: path, args: argv[1:], dir: dir}); {
	case err != nil && isPreset:
		return nil, SetupError(fmt.Sprintf("%s is not installed, or %s is not on PATH. Install it with 'npm install -g %s'.", known.title, argv[0], known.npmPackage))
	case err != nil:
		return nil, cannotStart(argv[0], errors.Unwrap(err))
	case isPreset:
		return newAgentProgram(known, base, hubURL)
	default:
		return base, nil
	}
}

// command drives any program: the prompt is its input, and its output the answer.
type command struct {
	path, dir string
	args      []string
}

func (c command) Run(ctx context.Context, turn Turn) (Report, error) {
	stderr, err := c.execute(ctx, c.args, turn.Env, turn.Prompt, turn.Answer)
	return Report{Stderr: stderr}, err
}

func (c command) execute(ctx context.Context, args, env []string, input string, stdout io.Writer) (stderr string, err error) {
	var end tail
	cmd := exec.Command(c.path, args...) //nolint:gosec // The user's own command, without any text of a peer.
	cmd.Dir, cmd.Env = c.dir, slices.Concat(env, []string{"PWD=" + c.dir})
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), stdout, &end
	err = process.Run(ctx, cmd)
	if cmd.Process == nil && (errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.ENOEXEC)) {
		err = cannotStart(c.path, err)
	}
	return strings.TrimSpace(plaintext.Strip(string(end))), err
}

func cannotStart(program string, cause error) SetupError {
	return SetupError(fmt.Sprintf("cannot start %q: %v. Check that it is installed and executable, and that a script's first line names its interpreter.", program, cause))
}

// tail keeps the last bytes written to it.
type tail []byte

func (t *tail) Write(data []byte) (int, error) {
	const limit = 2000
	*t = append(*t, data[max(0, len(data)-limit):]...)
	*t = (*t)[max(0, len(*t)-limit):]
	return len(data), nil
}
