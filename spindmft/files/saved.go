package files

import (
	"cmp"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"github.com/spindmft/lab/spindmft/internal/check"
	"github.com/spindmft/lab/spindmft/internal/record"
	"github.com/spindmft/lab/spindmft/stats"
)

// savedCurves returns the curves in a file that this program wrote: a result as
// JSON or CSV, or a figure's CSV. It reports false for any other file.
func savedCurves(path, text string) (all []Series, isSaved bool, err error) {
	if strings.HasPrefix(strings.TrimSpace(text), "{") {
		all, err = jsonCurves(path, text)
	} else if all, isSaved, err = csvCurves(path, text); !isSaved {
		return nil, false, nil
	}
	if err == nil && len(all) == 0 {
		err = check.Errorf("%s holds no curves: pass a result that has some", path)
	}
	return all, true, err
}

func jsonCurves(path, text string) ([]Series, error) {
	result, err := decodeJSON(path, []byte(text))
	if err != nil {
		return nil, err
	}
	c, err := contentsOf(result)
	var all []Series
	for _, result := range c.results {
		for _, t := range record.Of(result).Tables {
			for _, curve := range t.Curves {
				all = append(all, Series{curve.Name, t.XName, curve.Curve})
			}
		}
	}
	return all, err
}

// savedCSV collects the curves of a CSV file whose columns are known.
type savedCSV struct {
	header, row []string
	all         []Series
	// index finds a curve by its column and the result or series that it belongs to.
	index map[[2]string]int
	err   error
}

func csvCurves(path, text string) (all []Series, isSaved bool, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	header, _ := reader.Read()
	first := slices.Index(header, stampColumns[0])
	ofFigure := strings.HasPrefix(strings.Join(header, ","), "format,panel,series,")
	if first < 0 || !ofFigure && !slices.Equal(header[first:min(first+len(stampColumns), len(header))], stampColumns) {
		return nil, false, nil
	}
	rows, err := reader.ReadAll()
	if err != nil && !strings.HasSuffix(text, "\n") {
		return nil, true, check.Errorf("%s is cut short, in the middle of a row: copy or compute it again", path)
	}
	s := savedCSV{header: header, index: map[[2]string]int{}, err: err}
	for _, s.row = range rows {
		if stated := s.number("format"); stated > format {
			return nil, true, newer(path, stated)
		}
		if ofFigure {
			s.addPlotted()
		} else {
			s.addComputed(header[:first])
		}
	}
	for _, series := range s.all {
		s.err = cmp.Or(s.err, series.Validate())
	}
	if s.err != nil {
		return nil, true, damaged(path, s.err)
	}
	return s.all, true, nil
}

func (s *savedCSV) text(column string) string {
	if i := slices.Index(s.header, column); i >= 0 {
		return s.row[i]
	}
	return ""
}

// number is 0 for an empty or missing cell.
func (s *savedCSV) number(column string) float64 {
	value, err := strconv.ParseFloat(cmp.Or(s.text(column), "0"), 64)
	s.err = cmp.Or(s.err, err)
	return value
}

func (s *savedCSV) add(group string, fresh Series, x, y, err string) {
	if s.text(x) == "" || s.text(y) == "" {
		return
	}
	key := [2]string{group, y}
	if _, known := s.index[key]; !known {
		s.index[key], s.all = len(s.all), append(s.all, fresh)
	}
	s.all[s.index[key]].Add(s.number(x), stats.Value{Value: s.number(y), Err: s.number(err)})
}

func (s *savedCSV) addPlotted() {
	name := strings.TrimSpace(s.text("label") + " " + s.text("marker_label"))
	s.add(s.text("series"), Series{Name: cmp.Or(name, "curve "+s.text("series")), XName: s.text("x_label")}, "x", "y", "err")
}

func (s *savedCSV) addComputed(columns []string) {
	var x string
	for _, column := range columns {
		switch last := column[strings.LastIndex(column, "_")+1:]; last {
		case "x", "t", "tau", "omega":
			x = column
		case "err":
		default:
			fresh := Series{Name: column, XName: x}
			if strings.HasSuffix(x, "tau") {
				fresh.Beta = s.number("model.beta")
			}
			s.add(s.text("result"), fresh, x, column, column+record.ErrSuffix)
		}
	}
}
