package rebuild

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spindmft/lab/kernel-setup/internal/setup"
)

// folderWith returns a new folder with empty notebooks of the given names.
func folderWith(t *testing.T, names ...string) string {
	t.Helper()
	dir, err := filepath.EvalSymlinks(t.TempDir())
	for _, name := range names {
		err = errors.Join(err, setup.WriteFile(filepath.Join(dir, name), []byte(`{"cells": [], "nbformat": 4}`)))
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestPlanFindsEachNotebookOnceAndThePapersFirst(t *testing.T) {
	want := []string{"notebooks/paper/fig01-a.ipynb", "notebooks/paper/fig02-b.ipynb", "notebooks/lessons/1.ipynb"}
	root := folderWith(t, append(want, "notebooks/.ipynb_checkpoints/x.ipynb", "notebooks/out/x.ipynb")...)
	out := filepath.Join(root, "notebooks", "out")
	plan, err := NewPlan(root, Options{
		Effort: "draft", Jobs: 1, Out: out,
		Notebooks: []string{filepath.Join(root, "notebooks"), filepath.Join(root, want[0])},
	})
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, j := range plan.jobs {
		names = append(names, j.name)
		if j.target != filepath.Join(out, j.name) || j.figures != filepath.Join(out, "figures") {
			t.Errorf("%s goes to %s and %s", j.name, j.target, j.figures)
		}
	}
	if !slices.Equal(names, want) {
		t.Errorf("got %q", names)
	}
}

func TestFiguresGoToTheCheckoutOrBesideAUsersNotebook(t *testing.T) {
	root, own := folderWith(t, "notebooks/paper/a.ipynb"), folderWith(t, "b.ipynb")
	plan, err := NewPlan(root, Options{Effort: "draft", Jobs: 1, Notebooks: []string{root, own}})
	if err != nil {
		t.Fatal(err)
	}
	for i, dir := range []string{root, own} {
		if j := plan.jobs[i]; j.target != j.source || j.figures != filepath.Join(dir, "figures") {
			t.Errorf("%s goes to %s and %s", j.source, j.target, j.figures)
		}
	}
}

func TestTwoNotebooksCannotShareATarget(t *testing.T) {
	own := folderWith(t, "a/same.ipynb", "b/same.ipynb")
	_, err := NewPlan(t.TempDir(), Options{
		Effort: "draft", Jobs: 1, Out: t.TempDir(), Notebooks: []string{own + "/a/same.ipynb", own + "/b/same.ipynb"},
	})
	if err == nil || !strings.Contains(err.Error(), "would both be saved") {
		t.Errorf("got %v", err)
	}
}

func TestAReceiptHoldsOnlyWhileNothingChanges(t *testing.T) {
	dir := t.TempDir()
	figure, saved := filepath.Join(dir, "a.pdf"), filepath.Join(dir, "receipt.json")
	r := receipt{Inputs: "draft"}
	if err := errors.Join(r.write(figure, []byte("whole")), r.save(saved)); err != nil {
		t.Fatal(err)
	}
	if !r.matches(saved) || (&receipt{Inputs: "paper"}).matches(saved) {
		t.Error("a receipt must match its own inputs, and no others")
	}
	if err := os.Truncate(figure, 2); err != nil || r.matches(saved) {
		t.Errorf("a damaged figure counts as done (%v)", err)
	}
}

func TestScrubberReplacesWholePathsOnly(t *testing.T) {
	scrub := scrubber(map[string]string{"/lab": ".", "/lab/my env/cache": "cache"})
	for text, want := range map[string]string{
		"at /lab/a.go:3":            "at ./a.go:3",
		"/lab /lab /lab":            ". . .",
		`"/lab/my env/cache/x"`:     `"cache/x"`,
		"gonb_0123abcd/main.go":     "gonb/main.go",
		"spindmft/lab </lab> /lab2": "spindmft/lab </lab> /lab2",
	} {
		if got := scrub(text); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
}

func TestTableGivesTimesByTheClock(t *testing.T) {
	at := func(seconds int64) time.Time { return time.Unix(seconds, 0) }
	plan := Plan{Options{Effort: "draft", Jobs: 2}, []*job{
		{name: "notebooks/paper/fig01", start: at(0), end: at(70)},
		{name: "notebooks/paper/fig02", start: at(0), end: at(5)},
		{name: "a", start: at(5), end: at(5), resumed: true},
		{name: "b", start: at(5), end: at(6), err: errors.New("panic")},
		{name: "c", start: at(6), end: at(80), err: context.Canceled},
		{name: "d"},
	}}
	const want = `Notebook (draft effort, 2 at a time) Time
		notebooks/paper/fig01 1 min 10 s
		notebooks/paper/fig02 5.0 s
		Subtotal, 2 figures of the paper 1 min 10 s
		a done earlier
		b FAILED
		c interrupted
		d not started
		Total 1 min 20 s`
	var table strings.Builder
	if err := plan.writeTable(&table); err != nil || !slices.Equal(strings.Fields(table.String()), strings.Fields(want)) {
		t.Errorf("got %s, %v", table.String(), err)
	}
}
