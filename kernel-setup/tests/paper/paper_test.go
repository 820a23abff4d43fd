package paper_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/spindmft/lab/kernel-setup/internal/testbed"
)

func TestEachNotebookExportsItsFigure(t *testing.T) {
	b := testbed.New(t)
	for _, name := range b.Rebuild(testbed.IsPaper) {
		b.ExpectFigure(b.Path("out", "figures", strings.TrimSuffix(filepath.Base(name), ".ipynb")))
	}
}
