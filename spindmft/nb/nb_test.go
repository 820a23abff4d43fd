package nb

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/janpfeifer/gonb/gonbui/protocol"

	"github.com/spindmft/lab/spindmft/stats"
)

// page stands in for the notebook.
type page struct {
	mu             sync.Mutex
	sent           []*protocol.DisplayData
	stdout, stderr strings.Builder
}

type exited struct{}

func openPage(t *testing.T, a audience) *page {
	t.Helper()
	t.Setenv("SPINDMFT_CACHE", t.TempDir())
	p, before := &page{}, cell
	t.Cleanup(func() { cell = before })
	cell = newOutput(a)
	cell.stdout, cell.stderr = &p.stdout, &p.stderr
	cell.exit = func(int) { panic(exited{}) }
	cell.send = func(data *protocol.DisplayData) {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.sent = append(p.sent, data)
	}
	return p
}

// outputs returns what a reader sees now: a later output replaces an earlier one of its id.
func (p *page) outputs(kind protocol.MIMEType) (outputs []string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	place := map[string]int{}
	for _, data := range p.sent {
		i, known := place[data.DisplayID]
		if !known || data.DisplayID == "" {
			i, outputs = len(outputs), append(outputs, "")
			place[data.DisplayID] = i
		}
		outputs[i], _ = data.Data[kind].(string)
	}
	return outputs
}

func (p *page) html() string { return strings.Join(p.outputs(protocol.MIMETextHTML), "") }

func endsCell(run func()) (ended bool) {
	defer func() {
		if r := recover(); r != nil {
			if _, ended = r.(exited); !ended {
				panic(r)
			}
		}
	}()
	run()
	return false
}

func wantAll(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q is missing from:\n%s", part, got)
		}
	}
}

// novel is a kind of result that package nb has never heard of.
type novel struct {
	Model struct {
		Beta, B, Unused float64
	}
	Settings struct {
		Tol   float64
		Start *novel
	}
	stats.Outcome
	stats.Correlations
	Stiffness stats.Value
	History   []struct{ Residual float64 }
}

func newNovel(beta float64, status stats.Status, warnings ...string) novel {
	r := novel{Outcome: stats.Stopped(status, warnings...), Stiffness: stats.Value{Value: 0.206781, Err: 0.00013}}
	r.Model.Beta, r.Model.B, r.Settings.Tol = beta, 0.5, 1e-4
	r.Tau = []float64{0, beta / 2, beta}
	r.M = stats.Value{Value: -0.1 * beta, Err: 0.004}
	r.Gxx = stats.Curve{X: r.Tau, Value: []float64{0.25, 0.17, 0.25}, Err: []float64{0, 0.005, 0}}
	r.Gzz, r.ImGxy = r.Gxx, r.Gxx
	r.History = make([]struct{ Residual float64 }, 3)
	return r
}

func TestShowTabulatesAnyResult(t *testing.T) {
	p := openPage(t, headless)
	r := newNovel(2, stats.NotReached, "raise the budget")
	Show(r, &r)
	for _, kind := range []protocol.MIMEType{protocol.MIMETextHTML, protocol.MIMETextPlain} {
		outputs := p.outputs(kind)
		wantAll(t, outputs[0], "Beta = 2, B = 0.5", "not reached", "-0.200(4)", "0.170(5)", "Stiffness", "0.20678(13)", "a list of 3", "Tol = 0.0001", "Warning: raise the budget")
		if outputs[0] != outputs[1] || strings.Contains(outputs[0], "Unused") {
			t.Errorf("a result and a pointer to it give %q", outputs)
		}
	}
}

func TestShowListsResultsByWhatDiffers(t *testing.T) {
	p := openPage(t, terminal)
	Show([]novel{newNovel(1, stats.Converged), newNovel(2, stats.NotReached, "too cold")})
	want := `B = 0.5
Beta  M          Gxx(β/2)  Gzz(β/2)  MaxErr()  Stiffness    Status
1     -0.100(4)  0.170(5)  0.170(5)  5.0e-03   0.20678(13)  converged
2     -0.200(4)  0.170(5)  0.170(5)  5.0e-03   0.20678(13)  not reached
Warning: row 2: too cold
`
	if got := p.stdout.String(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestShowTakesAnything(t *testing.T) {
	type chain struct {
		Name string
		Next *chain
	}
	ring := &chain{Name: "ring"}
	ring.Next = ring
	for _, c := range []struct {
		thing any
		want  string
	}{
		{nil, "nil"}, {(*novel)(nil), "nil"}, {[]novel{}, "[]"}, {novel{}, "Stiffness"}, {ring, "ring"},
		{[]*chain{nil, ring}, "ring"},
		{stats.Curve{}, "no points"}, {stats.Value{Value: 1, Err: 0.5}, "1.0(5)"}, {errors.New("why"), "why"},
		{1.0 / 3, "0.333333"}, {map[string]int{"a": 1}, "a:1"}, {Table("empty"), "empty"},
		{[]any{newNovel(1, stats.Converged), 7}, "0.20678(13)"},
	} {
		p := openPage(t, terminal)
		Show(c.thing)
		wantAll(t, p.stdout.String(), c.want)
	}
}

func TestTextStaysText(t *testing.T) {
	p := openPage(t, headless)
	const text = `<b>a & "b"`
	table := Table(text)
	table.Row(text)
	Show(text, table, newNovel(1, stats.NotReached, text))
	Assert(true, "%s", text)
	Slider(text, 0, 1, 0)
	if got := p.html(); strings.Contains(got, "<b>") || strings.Count(got, "&lt;b&gt;a &amp;") != 6 {
		t.Errorf("the text became markup in\n%s", got)
	}
}

func TestMistakesEndTheCellByName(t *testing.T) {
	for want, run := range map[string]func(){
		"Error: no such file":       func() { Must(0, errors.New("no such file")) },
		"Assertion failed: 2 < 1":   func() { Assert(false, "%d < %d", 2, 1) },
		"1 cells for the 2 columns": func() { Table("a", "b").Row(1) },
		`slider "β": start = 9`:     func() { Slider("β", 0, 1, 9) },
		"high − low = 0":            func() { Slider("β", 1, 1, 1) },
		`"fast" is unknown`:         func() { t.Setenv("SPINDMFT_EFFORT", "fast"); ByEffort(1, 2, 3) },
	} {
		p := openPage(t, headless)
		if !endsCell(run) {
			t.Errorf("%s: the cell went on", want)
		}
		wantAll(t, p.stderr.String(), want)
		t.Setenv("SPINDMFT_EFFORT", "")
	}
}

func TestMustShowsEachWarningOnceAndFewInAll(t *testing.T) {
	p := openPage(t, headless)
	for i := range 40 {
		Must([]novel{newNovel(1, stats.Converged, fmt.Sprint("doubt ", i/2))}, nil)
	}
	if got := p.html(); strings.Count(got, "doubt 0") != 1 || strings.Count(got, "doubt") != maxWarnings || strings.Count(got, "more warnings") != 1 {
		t.Error(got)
	}
}

func TestMustShowsWhatAStoppedSolverFinished(t *testing.T) {
	p := openPage(t, headless)
	if !endsCell(func() { Must(newNovel(2, stats.Interrupted), fmt.Errorf("solve: %w", context.Canceled)) }) {
		t.Error("the cell went on")
	}
	wantAll(t, p.html()+p.stderr.String(), "interrupted", "-0.200(4)", "Stopped.")
}

func TestByEffort(t *testing.T) {
	for effort, want := range map[string]int{"draft": 1, "": 2, "standard": 2, "paper": 3} {
		t.Setenv("SPINDMFT_EFFORT", effort)
		if got := ByEffort(1, 2, 3); got != want {
			t.Errorf("effort %q gives %d", effort, got)
		}
	}
}

func TestLiveReplacesItsOwnOutput(t *testing.T) {
	p := openPage(t, browser)
	var first, second Live
	first.Show("a")
	second.Show("b")
	first.Show("c")
	if got := strings.Join(p.outputs(protocol.MIMETextPlain), ""); got != "cb" {
		t.Errorf("the page shows %q", got)
	}
}

func TestGradeNeverEndsTheCellNorGivesTheAnswerAway(t *testing.T) {
	for _, c := range []struct {
		answer  float64
		right   bool
		verdict string
	}{
		{0.731, true, "✓ a&lt;b: right"},
		{0.5, false, "0.5 is too low"},
		{math.Inf(1), false, "is too high"},
		{math.NaN(), false, "not solved yet"},
	} {
		p := openPage(t, headless)
		var right bool
		if endsCell(func() { right = Grade("a<b", c.answer, 0.7345, 0.01) }) || right != c.right {
			t.Errorf("answer %v: right = %v, or the cell ended", c.answer, right)
		}
		if wantAll(t, p.html(), c.verdict); strings.Contains(p.html(), "7345") {
			t.Errorf("the wanted value shows in %s", p.html())
		}
	}
	if openPage(t, headless); !endsCell(func() { Grade("broken", 1, math.NaN(), 1) }) {
		t.Error("an exercise without a wanted value passed unnoticed")
	}
}
