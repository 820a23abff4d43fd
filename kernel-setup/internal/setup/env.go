// Package setup keeps the private environment: the Go kernel, its tools and
// JupyterLab. Every step can be repeated, so a damaged environment mends itself.
package setup

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// Module is the module path of the checkout.
const Module = "github.com/spindmft/lab"

// Env is a checkout and its private environment.
type Env struct {
	Root string    // the checkout
	Dir  string    // the environment: Root/.env, or $SPINDMFT_ENV
	Log  io.Writer // where the steps announce themselves

	Go Toolchain
}

// Toolchain is what `go env` says of the Go installation.
type Toolchain struct {
	Version  string `json:"GOVERSION"`
	Root     string `json:"GOROOT"`
	OS       string `json:"GOHOSTOS"`
	Arch     string `json:"GOHOSTARCH"`
	Cache    string `json:"GOCACHE"`
	ModCache string `json:"GOMODCACHE"`
}

// Find returns the environment of the checkout that holds the working folder.
// It writes nothing.
func Find(ctx context.Context, log io.Writer) (*Env, error) {
	root, err := findRoot()
	if err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(cmp.Or(os.Getenv("SPINDMFT_ENV"), filepath.Join(root, ".env")))
	if err != nil {
		return nil, err
	}
	// GoNB splits the checkout's path at commas, and PATH is split at colons.
	if strings.Contains(root, ",") {
		return nil, fmt.Errorf("the Go kernel cannot use %q, which has a comma in it: move the checkout", root)
	}
	if strings.Contains(dir, ":") {
		return nil, fmt.Errorf("%q has a colon in it: move the checkout, or set SPINDMFT_ENV to another folder", dir)
	}
	if _, err := exec.LookPath("go"); err != nil {
		return nil, fmt.Errorf("the go command is not on PATH: install Go from https://go.dev/dl/ (%w)", err)
	}
	e := &Env{Root: root, Dir: dir, Log: log}
	out, err := output(goCommand(ctx, root, "env", "-json"))
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(out, &e.Go); err != nil {
		return nil, fmt.Errorf("cannot read the output of go env: %w", err)
	}
	return e, nil
}

func findRoot() (string, error) {
	start, err := os.Getwd()
	if err == nil {
		start, err = filepath.EvalSymlinks(start)
	}
	if err != nil {
		return "", err
	}
	for dir := start; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		mod, _ := os.ReadFile(filepath.Join(dir, "go.mod")) // most folders have none
		if words := strings.Fields(string(mod)); len(words) > 1 && words[1] == Module {
			return dir, nil
		}
	}
	return "", fmt.Errorf("%s is not in a spinDMFT checkout: run `go -C CHECKOUT run ./kernel-setup`", start)
}

// Path returns a path inside the environment.
func (e *Env) Path(parts ...string) string {
	return filepath.Join(append([]string{e.Dir}, parts...)...)
}

// ResultCache returns the folder in which notebooks keep their results.
func (e *Env) ResultCache() (string, error) {
	return filepath.Abs(cmp.Or(os.Getenv("SPINDMFT_CACHE"), e.Path("cache")))
}

// goCommand runs go for this machine, whatever workspace or target the user has set.
func goCommand(ctx context.Context, dir string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir = dir
	cmd.Env = append(environWithout("GOOS", "GOARCH"), "GOWORK=off", "GOFLAGS=-buildvcs=false")
	return cmd
}

// environWithout returns the process's variables, less those with one of the prefixes.
func environWithout(prefixes ...string) []string {
	return slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(entry, p) })
	})
}

// output runs cmd, and puts its complaints into the error if it fails.
func output(cmd *exec.Cmd) ([]byte, error) {
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		said := cmp.Or(strings.TrimSpace(complaints.String()), strings.TrimSpace(string(out)))
		return nil, fmt.Errorf("%s: %w\n%s", strings.Join(cmd.Args, " "), err, said)
	}
	return out, nil
}

func run(cmd *exec.Cmd) error {
	_, err := output(cmd)
	return err
}
