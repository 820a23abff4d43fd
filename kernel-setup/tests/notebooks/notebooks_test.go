package notebooks_test

import (
	"testing"

	"github.com/spindmft/lab/kernel-setup/internal/testbed"
)

func TestAllOtherNotebooksRun(t *testing.T) {
	testbed.New(t).Rebuild(func(name string) bool { return !testbed.IsPaper(name) && !testbed.IsLesson(name) })
}
