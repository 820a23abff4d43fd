// Package browser works JupyterLab in headless Chromium as a person would, for
// the tests. Like the Must functions of rod, on which it is built, a step that
// fails or waits too long panics; [rod.Try] turns that into an error.
package browser

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/go-rod/rod"
)

// Find returns the path of Chromium or Chrome: $SPINDMFT_CHROMIUM, or else the
// first that is installed.
func Find() (string, error) {
	if path := os.Getenv("SPINDMFT_CHROMIUM"); path != "" {
		return path, nil
	}
	for _, name := range []string{
		"chromium", "chromium-browser", "google-chrome",
		"/Applications/Chromium.app/Contents/MacOS/Chromium",
		"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
	} {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", errors.New("there is no chromium on PATH: install it, or set SPINDMFT_CHROMIUM")
}

// Browser is a running Chromium.
type Browser struct {
	rod     *rod.Browser
	process *exec.Cmd
	exited  chan struct{}
	profile string
}

// Start starts the Chromium at path with an empty profile. All later steps give
// up when ctx ends.
func Start(ctx context.Context, path string) (*Browser, error) {
	profile, err := os.MkdirTemp("", "chromium")
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(path, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync",
		"--disable-dev-shm-usage", "--remote-debugging-port=0", "--user-data-dir="+profile, "about:blank")
	if os.Geteuid() == 0 {
		cmd.Args = append(cmd.Args, "--no-sandbox") // it refuses to start as root otherwise
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	var complaints strings.Builder
	cmd.Stderr, cmd.WaitDelay = &complaints, time.Second
	if err := cmd.Start(); err != nil {
		return nil, errors.Join(err, os.RemoveAll(profile))
	}
	b := &Browser{process: cmd, exited: make(chan struct{}), profile: profile}
	go func() {
		_ = cmd.Wait() // its complaints say more than its status
		close(b.exited)
	}()
	if err := b.connect(ctx); err != nil {
		b.Close()
		return nil, fmt.Errorf("cannot start %s: %w\n%s", path, err, cmp.Or(complaints.String(), "It said nothing."))
	}
	return b, nil
}

func (b *Browser) connect(ctx context.Context) error {
	for {
		text, _ := os.ReadFile(filepath.Join(b.profile, "DevToolsActivePort")) // there once it listens
		if port, path, ok := strings.Cut(string(text), "\n"); ok {
			b.rod = rod.New().Context(ctx).NoDefaultDevice().ControlURL("ws://127.0.0.1:" + port + path)
			return b.rod.Connect()
		}
		select {
		case <-b.exited:
			return errors.New("it has exited")
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(50 * time.Millisecond):
		}
	}
}

// Close ends the browser and removes its profile.
func (b *Browser) Close() {
	_ = syscall.Kill(-b.process.Process.Pid, syscall.SIGKILL) // fails only if all have ended
	<-b.exited
	_ = os.RemoveAll(b.profile) // a leftover temporary folder does no harm
}
