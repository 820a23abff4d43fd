package paper_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spindmft/lab/kernel-setup/internal/testbed"
)

func TestTwelveNotebooksExportTheirFigures(t *testing.T) {
	b := testbed.New(t)
	names := b.Rebuild(testbed.IsPaper)
	for _, name := range names {
		b.ExpectFigure(b.Path("out", "figures", strings.TrimSuffix(filepath.Base(name), ".ipynb")))
	}
	for number := 1; number <= 12; number++ {
		b.Expect(strings.Join(names, "\n"), fmt.Sprintf("/fig%02d-", number))
	}
}
