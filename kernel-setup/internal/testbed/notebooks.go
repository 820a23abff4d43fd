package testbed

import (
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// machinePath matches a path into one of the usual folders of a user or a run.
var machinePath = regexp.MustCompile(`[\s"'(]/(home|Users|root|tmp|private|var/folders)/[^\s"]*`)

// Rebuild runs the checkout's notebooks that are chosen by name, at draft
// effort from an empty cache, and returns their names. The results are in the
// bed's folder "out". Each notebook's own assertions check its physics.
func (b *Bed) Rebuild(chosen func(name string) bool) (names []string) {
	b.Helper()
	before := b.files()
	for _, name := range slices.Sorted(maps.Keys(before)) {
		if strings.HasPrefix(name, "notebooks/") && filepath.Ext(name) == ".ipynb" && chosen(name) {
			names = append(names, name)
		}
	}
	if len(names) == 0 {
		b.Fatal("there are no such notebooks")
	}
	b.Log(b.Run(b.Setup(append([]string{"rebuild", "-effort", "draft", "-out", b.Path("out")}, names...)...)))

	for name, changed := range b.files() {
		if (strings.HasPrefix(name, "notebooks/") || strings.HasPrefix(name, "figures/")) && !changed.Equal(before[name]) {
			b.Errorf("%s was written, though -out must leave the checkout alone", name)
		}
	}
	for _, name := range names {
		b.T.Run(filepath.Base(name), func(t *testing.T) {
			executed := b.Read(b.Path("out", name))
			if !strings.Contains(executed, `"output_type"`) {
				t.Error("it shows nothing")
			}
			if path := machinePath.FindString(executed); path != "" {
				t.Errorf("it shows a path of this machine: %s", path)
			}
		})
	}
	return names
}

// IsPaper reports whether the notebook makes a figure of the paper.
func IsPaper(name string) bool { return strings.HasPrefix(name, "notebooks/paper/") }

// IsLesson reports whether the notebook is a lesson, or holds its solutions.
func IsLesson(name string) bool { return strings.HasPrefix(name, "notebooks/lessons/") }
