package setup

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

func newEnv(t *testing.T) *Env {
	t.Helper()
	t.Setenv("SPINDMFT_ENV", t.TempDir()+"/my $env")
	t.Setenv("JUPYTER_DATA_DIR", t.TempDir())
	e, err := Find(t.Context(), io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// fileStep installs one file, and counts how often.
func fileStep(e *Env, installs *atomic.Int32) step {
	return step{
		name: "part", title: "a part", inputs: "version 1",
		inspect: func(context.Context) (string, error) {
			content, err := os.ReadFile(e.Path("part"))
			return string(content), err
		},
		install: func(context.Context) error {
			installs.Add(1)
			return WriteFile(e.Path("part"), []byte("whole"))
		},
	}
}

func TestAStepIsRepeatedOnlyIfItMustBe(t *testing.T) {
	e := newEnv(t)
	var installs atomic.Int32
	s := fileStep(e, &installs)
	for _, c := range []struct {
		name   string
		change func() error
		want   int32
	}{
		{"first start", func() error { return nil }, 1},
		{"second start", func() error { return nil }, 0},
		{"moved", func() error { old := e.Dir; e.Dir += " moved"; return os.Rename(old, e.Dir) }, 0},
		{"damaged", func() error { return os.Truncate(e.Path("part"), 1) }, 1},
		{"removed", func() error { return os.Remove(e.Path("part")) }, 1},
		{"new pin", func() error { s.inputs = "version 2"; return nil }, 1},
	} {
		if err := errors.Join(c.change(), e.ensure(t.Context(), s)); err != nil {
			t.Fatal(err)
		}
		if got := installs.Swap(0); got != c.want {
			t.Errorf("%s: installed %d times, want %d", c.name, got, c.want)
		}
	}
}

func TestAStepThatWasCutShortIsNotDone(t *testing.T) {
	e := newEnv(t)
	var installs atomic.Int32
	whole := fileStep(e, &installs)
	if err := e.ensure(t.Context(), whole); err != nil {
		t.Fatal(err)
	}
	upgrade := whole
	upgrade.inputs, upgrade.install = "version 2", func(context.Context) error { return io.ErrUnexpectedEOF }
	if err := e.ensure(t.Context(), upgrade); err == nil || !strings.Contains(err.Error(), "cannot install a part") {
		t.Errorf("got %v", err)
	}
	if e.isDone(t.Context(), upgrade) || e.isDone(t.Context(), whole) {
		t.Error("a half-installed part counts as done")
	}
}

func TestSetUpsAtOnceInstallOnce(t *testing.T) {
	e := newEnv(t)
	var installs atomic.Int32
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			if err := e.ensure(t.Context(), fileStep(e, &installs)); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
	if installs.Load() != 1 {
		t.Errorf("installed %d times", installs.Load())
	}
}
