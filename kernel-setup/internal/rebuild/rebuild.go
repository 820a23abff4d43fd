// Package rebuild runs notebooks headless and saves them with their figures.
package rebuild

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/spindmft/lab/kernel-setup/internal/kernel"
	"github.com/spindmft/lab/kernel-setup/internal/notebook"
	"github.com/spindmft/lab/kernel-setup/internal/setup"
)

type runner struct {
	env      *setup.Env
	effort   string
	cache    string
	code     string // digest of the Go code that the notebooks call
	progress *progress
}

// Run runs the plan in a prepared environment. Progress goes to the
// environment's log, the closing table to table. A notebook that fails does not
// stop the others.
func (p *Plan) Run(ctx context.Context, env *setup.Env, table io.Writer) error {
	r := &runner{env: env, effort: p.options.Effort}
	var err error
	if r.cache, err = env.ResultCache(); err != nil {
		return err
	}
	if r.code, err = codeDigest(env.Root); err != nil {
		return err
	}
	if p.options.Out != "" {
		if err := os.MkdirAll(p.options.Out, 0o777); err != nil {
			return err
		}
	}
	r.progress = startProgress(env.Log, len(p.jobs))
	slots := make(chan struct{}, p.options.Jobs)
	var running sync.WaitGroup
	for _, j := range p.jobs {
		slots <- struct{}{}
		running.Go(func() {
			defer func() { <-slots }()
			if j.err = ctx.Err(); j.err != nil {
				return
			}
			j.start = time.Now()
			j.err = r.run(ctx, j)
			j.end = time.Now()
			r.progress.finished(j)
		})
	}
	running.Wait()
	r.progress.stop()
	if err := p.writeTable(table); err != nil {
		return err
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}

	var failures []error
	for _, j := range p.jobs {
		if j.err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", j.name, j.err))
		}
	}
	if len(failures) > 0 {
		return errors.Join(failures...)
	}
	// Nothing is left to resume: the next rebuild runs every notebook again.
	for _, j := range p.jobs {
		failures = append(failures, os.RemoveAll(r.workDir(j)))
	}
	return errors.Join(failures...)
}

// workDir holds a notebook's figures until it has run to its end, then its receipt.
func (r *runner) workDir(j *job) string {
	return r.env.Path("rebuild", strings.TrimSuffix(filepath.Base(j.name), ".ipynb")+"-"+digest([]byte(j.target))[:8])
}

func (r *runner) run(ctx context.Context, j *job) error {
	work := r.workDir(j)
	unlock, err := r.env.Lock(ctx, filepath.Join(work, "lock"), "another rebuild of "+j.name)
	if err != nil {
		return err
	}
	defer unlock()
	// Read again: the user may have edited it while earlier notebooks ran.
	if j.notebook, err = notebook.Read(j.source); err != nil {
		return err
	}
	j.notebook.Clear()
	blank, err := j.notebook.Bytes()
	if err != nil {
		return err
	}
	proof := receipt{Inputs: digest(blank, []byte(r.effort), []byte(r.code))}
	if j.resumed = proof.matches(filepath.Join(work, "receipt.json")); j.resumed {
		return nil
	}
	staging := filepath.Join(work, "figures")
	if err := errors.Join(os.RemoveAll(staging), os.MkdirAll(staging, 0o777)); err != nil {
		return err
	}

	failure := r.execute(ctx, j, staging)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	executed, err := j.notebook.Bytes()
	if err != nil {
		return err
	}
	if failure == nil && j.source == j.target && !stillReads(j.source, blank) {
		failure = errors.New("it was edited while it ran, and was left as edited")
	}
	if failure != nil {
		err := setup.WriteFile(filepath.Join(work, filepath.Base(j.name)), executed)
		return errors.Join(failure, err, fmt.Errorf("what it had made so far is in %s", work))
	}

	err = fs.WalkDir(os.DirFS(staging), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		figure, err := os.ReadFile(filepath.Join(staging, name))
		if err != nil {
			return err
		}
		return proof.write(filepath.Join(j.figures, name), figure)
	})
	if err != nil {
		return err
	}
	if err := proof.write(j.target, executed); err != nil {
		return err
	}
	return proof.save(filepath.Join(work, "receipt.json"))
}

// stillReads reports whether the notebook at path, outputs aside, is still blank.
func stillReads(path string, blank []byte) bool {
	n, err := notebook.Read(path)
	if err != nil {
		return false
	}
	n.Clear()
	now, err := n.Bytes()
	return err == nil && bytes.Equal(now, blank)
}

// execute runs the notebook's cells in a new kernel, up to the first that fails.
func (r *runner) execute(ctx context.Context, j *job, staging string) error {
	spec, err := r.env.HeadlessSpec()
	if err != nil {
		return err
	}
	spec.Env["SPINDMFT_HEADLESS"] = "1"
	spec.Env["SPINDMFT_EFFORT"] = r.effort
	spec.Env["SPINDMFT_FIGURES"] = staging
	spec.Env["SPINDMFT_CACHE"] = r.cache
	r.progress.update(j, "starting")
	k, err := kernel.Start(ctx, spec, filepath.Dir(j.source))
	if err != nil {
		return err
	}
	defer k.Close()
	scrub := scrubber(map[string]string{
		staging: "figures", r.cache: "cache", k.Scratch: "tmp", r.env.Root: ".", filepath.Dir(j.source): ".",
		r.env.Go.Root: "$GOROOT", r.env.Go.ModCache: "$GOMODCACHE",
	})

	count := 0
	for i, cell := range j.notebook.Cells {
		if strings.TrimSpace(cell.Source()) == "" || cell.HasTag("skip-execution") {
			continue
		}
		count++
		r.progress.update(j, fmt.Sprintf("code cell %d of %d", i+1, len(j.notebook.Cells)))
		var outputs notebook.Outputs
		err := k.Execute(ctx, cell.Source(), func(m kernel.Message) { outputs.Add(m.Type, m.Content) })
		cell.SetOutputs(&outputs, count, scrub)
		if errors.Is(err, kernel.ErrCellFailed) {
			if cell.HasTag("raises-exception") {
				continue
			}
			err = errors.New(scrub(outputs.Complaint()))
		}
		if err != nil {
			return fmt.Errorf("cell %d (code cell [%d], %q) failed:\n%w", cell.Position, count, opening(cell.Source()), err)
		}
	}
	return nil
}

// opening returns the first line by which a reader would know a cell.
func opening(source string) string {
	for line := range strings.Lines(source) {
		if line = strings.TrimSpace(line); line != "" && line != "%%" {
			return shorten(line, 50)
		}
	}
	return ""
}
