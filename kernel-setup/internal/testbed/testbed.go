// Package testbed runs the kernel-setup program for the tests in
// kernel-setup/tests. Those are split into several packages because go test
// gives each package ten minutes.
package testbed

import (
	"context"
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spindmft/lab/kernel-setup/internal/setup"
)

// Installed are the parts of an environment that take long to make.
var Installed = []string{"bin", "completion", "python", "stamps"}

// Bed is a temporary folder with an environment that borrows the checkout's
// tools, but has its own cache and settings.
type Bed struct {
	*testing.T
	// Ctx ends early enough to clean up before go test's own limit.
	Ctx context.Context
	// Real is the checkout and the environment that lends its tools.
	Real *setup.Env
	// Root is the checkout in which programs run, and Vars are their variables.
	Root string
	Vars []string

	dir string
}

// New installs the kernel if it must, and skips the test under -short.
func New(t *testing.T) *Bed {
	t.Helper()
	if testing.Short() {
		t.Skip("needs the notebook kernel")
	}
	b := &Bed{T: t, Ctx: t.Context()}
	if deadline, ok := t.Deadline(); ok {
		var cancel context.CancelFunc
		b.Ctx, cancel = context.WithDeadline(b.Ctx, deadline.Add(-20*time.Second))
		t.Cleanup(cancel)
	}
	var err error
	b.Real, err = setup.Find(b.Ctx, t.Output())
	b.Check(err)
	b.Check(b.Real.PrepareKernel(b.Ctx))
	b.Root = b.Real.Root
	b.files() // go test then knows that its cached verdict depends on them

	// t.TempDir is too long for a socket's name.
	b.dir, err = os.MkdirTemp("", "bed") //nolint:usetesting // see above
	b.Check(err)
	b.dir, err = filepath.EvalSymlinks(b.dir)
	b.Check(err)
	t.Cleanup(func() { _ = os.RemoveAll(b.dir) }) // a leftover does not fail the product
	b.Check(os.Mkdir(b.Path("env"), 0o777))
	for _, part := range Installed {
		b.Check(os.Symlink(b.Real.Path(part), b.Path("env", part)))
	}
	b.Vars = []string{
		"SPINDMFT_ENV=" + b.Path("env"), "SPINDMFT_CACHE=", "SPINDMFT_FIGURES=", "SPINDMFT_EFFORT=draft",
		"TMPDIR=" + b.dir, "IPYTHONDIR=" + b.Path("ipython"), "GOFLAGS=-buildvcs=false", "GOWORK=off",
	}
	b.Run(b.Command("go", "build", "-ldflags=-s -w", "-o", b.Path("kernel-setup"), "./kernel-setup"))
	return b
}

// WithLab installs JupyterLab and code completion too.
func (b *Bed) WithLab() *Bed {
	b.Helper()
	b.Check(b.Real.PrepareCompletion(b.Ctx))
	b.Check(b.Real.PrepareJupyter(b.Ctx))
	return b
}

// Check ends the test if there is an error.
func (b *Bed) Check(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// Path returns a path inside the temporary folder.
func (b *Bed) Path(parts ...string) string {
	return filepath.Join(append([]string{b.dir}, parts...)...)
}

// Command prepares to run a program in the checkout.
func (b *Bed) Command(name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(b.Ctx, name, args...)
	cmd.Dir = b.Root
	cmd.Env = append(cmd.Environ(), b.Vars...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 10 * time.Second
	return cmd
}

// Setup prepares to run kernel-setup.
func (b *Bed) Setup(args ...string) *exec.Cmd { return b.Command(b.Path("kernel-setup"), args...) }

// Run returns all that a command prints, and ends the test if it fails.
func (b *Bed) Run(cmd *exec.Cmd) string {
	b.Helper()
	out, err := cmd.CombinedOutput()
	if err != nil {
		b.Fatalf("%s: %v\n%s", cmd, err, out)
	}
	return string(out)
}

// Read returns the content of a file that must exist.
func (b *Bed) Read(path string) string {
	b.Helper()
	content, err := os.ReadFile(path)
	b.Check(err)
	return string(content)
}

// Expect checks that the text holds each of the parts.
func (b *Bed) Expect(text string, parts ...string) {
	b.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			b.Errorf("%q is missing from:\n%.3000s", part, text)
		}
	}
}

// ExpectFigure checks that a figure was exported whole, in the usual formats.
func (b *Bed) ExpectFigure(stem string) {
	b.Helper()
	for extension, end := range map[string]string{".pdf": "%%EOF", ".svg": "</svg>", ".png": "IEND", ".csv": ","} {
		if !strings.Contains(b.Read(stem+extension), end) {
			b.Errorf("%s%s is not whole", stem, extension)
		}
	}
}

// Await waits until the condition holds.
func (b *Bed) Await(what string, holds func() bool) {
	b.Helper()
	for !holds() {
		select {
		case <-b.Ctx.Done():
			b.Fatalf("gave up waiting for %s", what)
		case <-time.After(50 * time.Millisecond):
		}
	}
}

// WriteNotebook writes a notebook of a title and code cells.
func (b *Bed) WriteNotebook(path string, sources ...string) {
	b.Helper()
	type object = map[string]any
	cells := []object{{"cell_type": "markdown", "metadata": object{}, "source": "# A test"}}
	for _, source := range sources {
		cells = append(cells, object{
			"cell_type": "code", "metadata": object{}, "source": source, "outputs": []any{}, "execution_count": nil,
		})
	}
	data, err := json.Marshal(object{"nbformat": 4, "nbformat_minor": 4, "cells": cells, "metadata": object{
		"kernelspec": object{"name": setup.KernelName, "display_name": "Go", "language": "go"},
	}})
	b.Check(err)
	b.Check(setup.WriteFile(path, data))
}

// files returns when each file of the checkout was changed, hidden ones aside.
func (b *Bed) files() map[string]time.Time {
	b.Helper()
	changed := map[string]time.Time{}
	b.Check(fs.WalkDir(os.DirFS(b.Root), ".", func(name string, entry fs.DirEntry, err error) error {
		hidden := err == nil && name != "." && strings.HasPrefix(entry.Name(), ".")
		switch {
		case hidden && entry.IsDir():
			return fs.SkipDir
		case err != nil || hidden || !entry.Type().IsRegular():
			return err
		}
		info, err := entry.Info()
		if err == nil {
			changed[name] = info.ModTime()
		}
		return err
	}))
	return changed
}

// UseCopy copies the checkout into the temporary folder, and goes on there.
func (b *Bed) UseCopy(name string) {
	b.Helper()
	for file := range b.files() {
		b.Check(os.MkdirAll(filepath.Dir(b.Path(name, file)), 0o777))
		b.Check(os.WriteFile(b.Path(name, file), []byte(b.Read(filepath.Join(b.Root, file))), 0o666))
	}
	b.Root = b.Path(name)
}
