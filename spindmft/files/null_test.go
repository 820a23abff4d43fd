package files_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spindmft/lab/spindmft/files"
	"github.com/spindmft/lab/spindmft/stats"
)

func TestNullIsNoNumber(t *testing.T) {
	load := func(values string) error {
		path := filepath.Join(t.TempDir(), "curve.json")
		if err := os.WriteFile(path, []byte(`{"format":1,"kind":"curve","x":[0,1],"value":`+values+`,"err":null}`), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := files.Load[stats.Curve](path)
		return err
	}
	if err := load("[2,3]"); err != nil {
		t.Errorf("a curve without errors: %v", err)
	}
	if err := load("[2,null]"); err == nil || !strings.Contains(err.Error(), "value[1] is null") {
		t.Errorf("got %v, want a refusal that names the place", err)
	}
}
