package main

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"github.com/spindmft/lab/spindmft/internal/progress"
)

// showProgress reports on work that takes over a second: in one line that
// changes on a terminal, and in a log with a new line every half minute.
func (c console) showProgress(ctx context.Context, quiet bool) (_ context.Context, stop func()) {
	if quiet {
		return ctx, func() {}
	}
	var (
		latest  atomic.Pointer[progress.Update]
		printer sync.WaitGroup
	)
	done := make(chan struct{})
	printer.Go(func() {
		start, wait, width := time.Now(), time.Second, 0
		for {
			select {
			case <-done:
				if width > 0 {
					fmt.Fprintf(c.stderr, "\r%*s\r", width, "")
				}
				return
			case <-time.After(wait):
			}
			switch u := latest.Load(); {
			case u == nil:
			case c.isTerminal():
				// A line that wraps cannot be written over.
				line := fmt.Sprintf("%-*.79s", width, progressLine(*u, time.Since(start)))
				fmt.Fprint(c.stderr, "\r", line)
				wait, width = time.Second/4, utf8.RuneCountInString(line)
			default:
				fmt.Fprintln(c.stderr, progressLine(*u, time.Since(start)))
				wait = 30 * time.Second
			}
		}
	})
	return progress.With(ctx, func(u progress.Update) { latest.Store(&u) }), func() {
		close(done)
		printer.Wait()
	}
}

func (c console) isTerminal() bool {
	file, ok := c.stderr.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

func progressLine(u progress.Update, elapsed time.Duration) string {
	parts := []string{fmt.Sprintf("%3.0f%%", 100*u.Fraction)}
	if u.Fraction > 0.02 {
		left := time.Duration(float64(elapsed) * (1 - u.Fraction) / u.Fraction)
		parts = append(parts, fmt.Sprintf("about %v left", max(left.Round(time.Second), time.Second)))
	}
	parts = append(parts, u.Detail)
	if u.Residual > 0 {
		parts = append(parts, fmt.Sprintf("residual %.1e", u.Residual))
	}
	return strings.Join(parts, "  ")
}
