package process

import (
	"io"
	"os"
	"os/exec"
	"sync"
	"time"
)

// drainTimeout bounds the wait for a pipe that a process outside the group still holds open.
const drainTimeout = 2 * time.Second

// streams copies a command's input and output. Package exec would too, but its Wait then
// lasts until every process that inherited a pipe has exited, and those are ended only after it.
type streams struct {
	commandEnds, ownEnds []*os.File
	outputs              sync.WaitGroup
}

func connectStreams(cmd *exec.Cmd) (s *streams, err error) {
	s = &streams{}
	shared := cmd.Stdout == cmd.Stderr
	if cmd.Stdin, err = s.input(cmd.Stdin); err != nil {
		return s, err
	}
	if cmd.Stdout, err = s.output(cmd.Stdout); err != nil || shared {
		cmd.Stderr = cmd.Stdout
		return s, err
	}
	cmd.Stderr, err = s.output(cmd.Stderr)
	return s, err
}

func (s *streams) input(source io.Reader) (io.Reader, error) {
	if _, isFile := source.(*os.File); isFile || source == nil {
		return source, nil
	}
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	s.commandEnds, s.ownEnds = append(s.commandEnds, reader), append(s.ownEnds, writer)
	go func() {
		_, _ = io.Copy(writer, source) // fails if the command does not read it all, which it may choose
		_ = writer.Close()
	}()
	return reader, nil
}

func (s *streams) output(target io.Writer) (io.Writer, error) {
	if _, isFile := target.(*os.File); isFile || target == nil {
		return target, nil
	}
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	s.commandEnds, s.ownEnds = append(s.commandEnds, writer), append(s.ownEnds, reader)
	s.outputs.Go(func() {
		_, _ = io.Copy(target, reader)
		_ = reader.Close() // so that a command whose output is refused does not block
	})
	return writer, nil
}

// finish returns once nothing more will be written to the command's writers.
func (s *streams) finish() {
	closeAll(s.commandEnds)
	giveUp := time.AfterFunc(drainTimeout, func() { closeAll(s.ownEnds) })
	s.outputs.Wait()
	giveUp.Stop()
	closeAll(s.ownEnds)
}

func closeAll(files []*os.File) {
	for _, file := range files {
		_ = file.Close()
	}
}
