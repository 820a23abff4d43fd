package nb

import (
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/janpfeifer/gonb/gonbui/protocol"
)

func TestHeadlessSlidersGiveTheirStartAndNoScript(t *testing.T) {
	p := openPage(t, headless)
	if beta, b := Slider("β", 0.2, 4, 1.5), Slider("B", -1, 1, 0); beta != 1.5 || b != 0 {
		t.Errorf("β = %g, B = %g", beta, b)
	}
	panels := p.outputs(protocol.MIMETextHTML)
	if len(panels) != 1 || strings.Count(panels[0], " disabled>") != 2 || strings.Contains(panels[0], "<script") {
		t.Error(panels)
	}
}

// The test plays the page's part: it runs the kept program as the script does.
func TestAMoveRerunsTheProgramWithNewValues(t *testing.T) {
	program := func() { Show(Slider("x", 0, 10, 1) * Slider("y", 0, 10, 2) * Slider("z", 0, 10, 3)) }
	if cell.audience == replay {
		program()
		os.Exit(0)
	}
	dir := filepath.Join(t.TempDir(), "a folder")
	Check(os.Mkdir(dir, 0o700))
	t.Setenv(protocol.GONB_TMP_DIR_ENV, dir)
	args := os.Args
	t.Cleanup(func() { os.Args = args })
	os.Args = []string{args[0], "-test.run=^" + t.Name() + "$", "it's one argument"}
	p := openPage(t, browser)
	program()
	if strings.Contains(p.html(), dir) || !slices.Contains(p.outputs(protocol.MIMETextPlain), "6") {
		t.Error(p.html())
	}

	// y is held to its range, and z stays at its start.
	printed := Must(exec.CommandContext(t.Context(), "bash", "-c", slidersVariable+"=0.5,99 exec "+cell.sliders.Command).Output())
	packed := strings.NewReader(strings.TrimPrefix(string(printed), replayPrefix))
	var frame struct{ HTML string }
	Check(json.NewDecoder(Must(gzip.NewReader(base64.NewDecoder(base64.StdEncoding, packed)))).Decode(&frame))
	wantAll(t, frame.HTML, ">15<")
}

func TestMovesReadTheCacheButDoNotFillIt(t *testing.T) {
	openPage(t, browser)
	count := counter()
	count()
	cell.audience = replay
	ClearCache()
	if got := count(); got != 1 {
		t.Errorf("a move computed again: run %d", got)
	}
	t.Setenv("SPINDMFT_CACHE", t.TempDir())
	if first := count(); count() == first {
		t.Error("a move was cached")
	}
}
