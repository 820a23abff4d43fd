package lessons_test

import (
	"testing"

	"github.com/spindmft/lab/kernel-setup/internal/testbed"
)

func TestLessonsAndTheirSolutionsRun(t *testing.T) {
	testbed.New(t).Rebuild(testbed.IsLesson)
}
