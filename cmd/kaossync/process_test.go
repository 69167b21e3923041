package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"syscall"
	"time"
)

// patience only keeps a broken test from hanging.
const patience = 30 * time.Second

// A daemon is a `kaossync watch` process.
type daemon struct {
	process *os.Process
	ended   chan struct{}
	// err is set once ended is closed.
	err error
}

// startDaemon returns once the process runs. It starts the log afresh.
func startDaemon(dir, log string, env []string, args ...string) (*daemon, error) {
	out, err := os.Create(log)
	if err != nil {
		return nil, err
	}
	command := exec.Command("kaossync", append([]string{"watch"}, args...)...)
	command.Dir, command.Stdout, command.Stderr = dir, out, out
	command.Env = append(os.Environ(), env...)
	if err := errors.Join(command.Start(), out.Close()); err != nil {
		return nil, err
	}
	d := &daemon{process: command.Process, ended: make(chan struct{})}
	go func() {
		d.err = command.Wait()
		close(d.ended)
	}()
	return d, nil
}

// stop fails unless the daemon ends with exit status 0.
func (d *daemon) stop(signal string) error {
	if err := d.process.Signal(map[string]os.Signal{"INT": os.Interrupt, "TERM": syscall.SIGTERM}[signal]); err != nil {
		return err
	}
	select {
	case <-d.ended:
		return d.err
	case <-time.After(patience):
		return errors.New("the daemon does not stop")
	}
}

func (d *daemon) kill() {
	_ = d.process.Kill() // It may have ended already.
	<-d.ended
}

func awaitMatch(path string, pattern *regexp.Regexp, want bool) error {
	for deadline := time.Now().Add(patience); ; time.Sleep(5 * time.Millisecond) {
		data, err := os.ReadFile(path)
		if err == nil && pattern.Match(data) == want {
			return nil
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("%s: a match of %s never became %t:\n%s", path, pattern, want, data)
		}
	}
}
