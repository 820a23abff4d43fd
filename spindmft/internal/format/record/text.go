package record

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spindmft/lab/spindmft/internal/format/flat"
)

// WriteText writes the first table in aligned columns, and then the single
// values, where a terminal keeps them in sight. Below a table they are comments,
// so that gnuplot, NumPy and package files can read the whole.
func (r Record) WriteText(out io.Writer, withTable bool) error {
	buffered := bufio.NewWriter(out) // tabwriter would make a system call for each cell
	w := tabwriter.NewWriter(buffered, 0, 0, 2, ' ', 0)
	mark := ""
	if withTable && len(r.Tables) > 0 {
		r.Tables[0].writeText(w)
		mark = "# "
		fmt.Fprintln(w)
	}
	for _, group := range []string{"model", "cell", "settings"} {
		var parts []string
		for _, f := range r.Fields {
			if name, ok := strings.CutPrefix(f.Name, group+"."); ok && !reflect.ValueOf(f.Value).IsZero() {
				parts = append(parts, fmt.Sprintf("%s = %v", name, f.Value))
			}
		}
		if parts != nil {
			fmt.Fprintf(w, "%s%s\t%s\n", mark, group, strings.Join(parts, ", "))
		}
	}
	for _, f := range r.Answers() {
		if flat.Missing(r.Outcome, f.Value) {
			continue
		}
		if x, ok := f.Value.(float64); ok {
			f.Value = fmt.Sprintf("%.6g", x)
		}
		fmt.Fprintf(w, "%s%s\t%v\n", mark, f.Name, f.Value)
	}
	if slices.Contains(r.Fields, Field{"stable", true}) {
		fmt.Fprintf(w, "%snote\t%s\n", mark, flat.StableNote("spindmft crystal -ordering"))
	}
	if r.Outcome.Status != "" {
		fmt.Fprintf(w, "%sstatus\t%s\n", mark, r.Outcome.Status)
	}
	return errors.Join(w.Flush(), buffered.Flush())
}

func (t Table) writeText(w io.Writer) {
	if t.Len() == 0 {
		return
	}
	var names []string
	for _, f := range Split(t.Row(0)) {
		names = append(names, f.Name)
	}
	fmt.Fprintln(w, "#", strings.Join(names, "\t "))
	for i, x := range t.Curves[0].X {
		fmt.Fprintf(w, " % .10g", x)
		for _, c := range t.Curves {
			digits := "\t% .10g"
			if strings.HasSuffix(c.Name, ErrSuffix) {
				digits = "\t% .2e"
			}
			if fmt.Fprintf(w, digits, c.Value[i]); c.Err != nil {
				fmt.Fprintf(w, "\t% .2e", c.Err[i])
			}
		}
		fmt.Fprintln(w)
	}
}

// Ranges writes increasing numbers as in 1-4,7.
func Ranges(numbers []int) string {
	var parts []string
	for first := 0; first < len(numbers); {
		last := first
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		part := strconv.Itoa(numbers[first])
		if last > first {
			part += "-" + strconv.Itoa(numbers[last])
		}
		parts, first = append(parts, part), last+1
	}
	return strings.Join(parts, ",")
}
