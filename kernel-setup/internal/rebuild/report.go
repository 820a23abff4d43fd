package rebuild

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"text/tabwriter"
	"time"
)

// progress prints a line for each finished notebook and shows the running ones:
// live on a terminal, and now and then in a log.
type progress struct {
	out      io.Writer
	terminal bool
	total    int
	quit     chan struct{}

	mu      sync.Mutex
	done    int
	running []*job
	places  map[*job]string
	drawn   int // live lines on the terminal
}

func startProgress(out io.Writer, total int) *progress {
	p := &progress{out: out, total: total, quit: make(chan struct{}), places: map[*job]string{}}
	interval := 30 * time.Second
	if f, ok := out.(*os.File); ok && os.Getenv("TERM") != "dumb" {
		if info, err := f.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
			p.terminal, interval = true, 250*time.Millisecond
		}
	}
	go func() {
		for tick := time.Tick(interval); ; {
			select {
			case <-tick:
				p.draw()
			case <-p.quit:
				return
			}
		}
	}()
	return p
}

func (p *progress) update(j *job, place string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !slices.Contains(p.running, j) {
		p.running = append(p.running, j)
	}
	p.places[j] = place
}

func (p *progress) draw() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.erase()
	for _, j := range p.running {
		name := strings.TrimSuffix(filepath.Base(j.name), ".ipynb")
		line := fmt.Sprintf("  %s, %s: %s", name, clock(time.Since(j.start)), p.places[j])
		if p.terminal {
			line = "\x1b[?7l" + line + "\x1b[?7h" // unwrapped, or erase would miscount
			p.drawn++
		}
		fmt.Fprintln(p.out, line)
	}
}

func (p *progress) erase() {
	fmt.Fprint(p.out, strings.Repeat("\x1b[A\r\x1b[K", p.drawn))
	p.drawn = 0
}

func (p *progress) finished(j *job) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.erase()
	p.running = slices.DeleteFunc(p.running, func(other *job) bool { return other == j })
	p.done++
	fmt.Fprintf(p.out, "[%d/%d] %s: %s\n", p.done, p.total, j.name, j.outcome())
}

func (p *progress) stop() { p.quit <- struct{}{} }

// outcome is the job's time, or why it has none.
func (j *job) outcome() string {
	switch {
	case j.start.IsZero():
		return "not started"
	case errors.Is(j.err, context.Canceled):
		return "interrupted"
	case j.err != nil:
		return "FAILED"
	case j.resumed:
		return "done earlier"
	}
	return clock(j.end.Sub(j.start))
}

// writeTable writes each notebook's time. Totals are by the clock, so they are
// less than the sum where notebooks ran side by side.
func (p *Plan) writeTable(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 3, ' ', 0)
	fmt.Fprintf(w, "\nNotebook (%s effort, %d at a time)\tTime\n", p.options.Effort, min(p.options.Jobs, len(p.jobs)))
	for i, j := range p.jobs {
		fmt.Fprintf(w, "%s\t%s\n", j.name, j.outcome())
		if i > 0 && j.isPaperFigure() && (i+1 == len(p.jobs) || !p.jobs[i+1].isPaperFigure()) {
			fmt.Fprintf(w, "Subtotal, %d figures of the paper\t%s\n", i+1, clock(span(p.jobs[:i+1])))
		}
	}
	fmt.Fprintf(w, "Total\t%s\n", clock(span(p.jobs)))
	return w.Flush()
}

// span is the time from the first job's start to the last end.
func span(jobs []*job) time.Duration {
	var longest time.Duration
	for _, j := range jobs {
		longest = max(longest, j.end.Sub(jobs[0].start))
	}
	return longest
}

func clock(d time.Duration) string {
	if d < time.Minute {
		return fmt.Sprintf("%.1f s", d.Seconds())
	}
	seconds := int(d.Round(time.Second).Seconds())
	return fmt.Sprintf("%d min %02d s", seconds/60, seconds%60)
}

func shorten(s string, width int) string {
	if runes := []rune(s); len(runes) > width {
		return string(runes[:width-1]) + "…"
	}
	return s
}
