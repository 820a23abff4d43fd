package setup

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/google/renameio/v2"
)

// A step installs one part of the environment. Its stamp is removed first and
// written last, so a step that was cut short counts as not done.
type step struct {
	name    string // of the stamp
	title   string // for people
	inputs  string // the step is repeated when these change
	inspect func(context.Context) (string, error)
	install func(context.Context) error
}

func (e *Env) stampPath(s step) string { return e.Path("stamps", s.name) }

// stamp digests what a step was given and what it has left on disk.
func (s step) stamp(ctx context.Context) (string, error) {
	found, err := s.inspect(ctx)
	return fmt.Sprintf("%x\n", sha256.Sum256([]byte(s.inputs+"\x00"+found))), err
}

func (e *Env) isDone(ctx context.Context, s step) bool {
	saved, err := os.ReadFile(e.stampPath(s))
	if err != nil {
		return false
	}
	now, err := s.stamp(ctx)
	return err == nil && now == string(saved)
}

// ensure runs the step unless it is done, and waits if another process is at it.
func (e *Env) ensure(ctx context.Context, s step) error {
	if e.isDone(ctx, s) {
		return nil
	}
	unlock, err := e.Lock(ctx, e.stampPath(s)+".lock", "another set-up to install "+s.title)
	if err != nil {
		return err
	}
	defer unlock()
	if e.isDone(ctx, s) {
		return nil
	}
	if ctx.Err() != nil {
		return ctx.Err() // the inspection was cut short and says nothing
	}
	fmt.Fprintf(e.Log, "Installing %s\n", s.title)
	if err := os.RemoveAll(e.stampPath(s)); err != nil {
		return err
	}
	if err := s.install(ctx); err != nil {
		return fmt.Errorf("cannot install %s: %w", s.title, err)
	}
	stamp, err := s.stamp(ctx)
	if err != nil {
		return fmt.Errorf("%s does not work after its installation: %w", s.title, err)
	}
	return WriteFile(e.stampPath(s), []byte(stamp))
}

// Lock takes the lock file at path, saying whom it waits for if it must wait.
// The system frees the lock when a process dies, so none is ever stale.
func (e *Env) Lock(ctx context.Context, path, holder string) (unlock func(), err error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, fmt.Errorf("%w: set SPINDMFT_ENV to a folder that you can write to", err)
	}
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, fmt.Errorf("%w: set SPINDMFT_ENV to a folder that you can write to", err)
	}
	unlock = func() { _ = f.Close() } // nothing was written
	for try := 0; ; try++ {
		// A cluster's file system may have no locks at all: go on without.
		if err := syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); !errors.Is(err, syscall.EWOULDBLOCK) {
			return unlock, nil
		}
		if try == 0 {
			fmt.Fprintf(e.Log, "Waiting for %s\n", holder)
		}
		select {
		case <-ctx.Done():
			unlock()
			return nil, ctx.Err()
		case <-time.After(100 * time.Millisecond):
		}
	}
}

// WriteFile replaces the file at path in one step, making missing folders. A
// file that holds the data already is left alone.
func WriteFile(path string, data []byte) error {
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, data) {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return renameio.WriteFile(path, data, 0o666)
}
