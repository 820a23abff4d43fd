package nb

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/spindmft/lab/spindmft/stats"
)

// entry is a labelled value. Labels are Go's field names, so that a table also
// tells how to get at its numbers.
type entry struct{ label, text string }

// summary is what a table says of any struct. It knows the types of package
// stats and the fields Model and Settings, and no solver's result by name.
type summary struct {
	model, settings, values []entry
	// details are too long for a list of results.
	details []entry
	outcome stats.Outcome
}

// isRecord reports whether values of this type are shown field by field.
func isRecord(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.Kind() == reflect.Struct && t != reflect.TypeFor[stats.Curve]() &&
		slices.ContainsFunc(reflect.VisibleFields(t), reflect.StructField.IsExported) &&
		(hasField(t, "Outcome") || !t.Implements(reflect.TypeFor[fmt.Stringer]()))
}

func hasField(t reflect.Type, name string) bool {
	_, ok := t.FieldByName(name)
	return ok
}

func summarize(v reflect.Value) (s summary) {
	if v = reflect.Indirect(v); v.IsValid() {
		s.add("", v)
	}
	return s
}

func (s *summary) add(prefix string, v reflect.Value) {
	value := func(label string, thing any) { s.values = append(s.values, entry{prefix + label, format(thing)}) }
	switch known := v.Interface().(type) {
	case stats.Outcome:
		s.outcome = known
		return
	case stats.Correlations:
		if len(known.Tau) > 0 {
			value("M", known.M)
			value("Gxx(β/2)", known.Gxx.Mid())
			value("Gzz(β/2)", known.Gzz.Mid())
			if quarter, err := known.ImGxy.At(known.Tau[len(known.Tau)-1] / 4); err == nil {
				s.details = append(s.details, entry{prefix + "ImGxy(β/4)", format(quarter)}) // it vanishes at β/2
			}
			value("MaxErr()", fmt.Sprintf("%.1e", known.MaxErr()))
		}
		return
	case stats.Dynamics:
		s.details = append(s.details, entry{prefix + "ReGxx", format(known.ReGxx)}, entry{prefix + "ImGxx", format(known.ImGxx)})
		value("MaxErr()", fmt.Sprintf("%.1e", known.MaxErr()))
		return
	}
	for i := range v.NumField() {
		if field := v.Type().Field(i); field.IsExported() {
			s.addField(prefix, field, reflect.Indirect(v.Field(i)))
		}
	}
}

func (s *summary) addField(prefix string, field reflect.StructField, v reflect.Value) {
	if !v.IsValid() {
		return
	}
	label := prefix + field.Name
	switch thing := v.Interface(); {
	case label == "Model" && v.Kind() == reflect.Struct:
		s.model = parameters(v)
	case label == "Settings" && v.Kind() == reflect.Struct:
		s.settings = parameters(v)
	case field.Anonymous && v.Kind() == reflect.Struct && v.Type() != reflect.TypeFor[stats.Value]() && v.Type() != reflect.TypeFor[stats.Curve]():
		s.add(prefix, v)
	case isRecord(v.Type()):
		if strings.Count(prefix, ".") > 1 {
			return // pointers may lead in a circle
		}
		// A result within a result is a detail, and its outcome is not the whole's.
		var inner summary
		inner.add(label+".", v)
		s.details = append(s.details, inner.values...)
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Map:
		if warnings, ok := thing.([]string); ok && field.Name == "Warnings" {
			s.outcome.Warnings = append(s.outcome.Warnings, warnings...)
		} else if v.Len() > 0 {
			s.details = append(s.details, entry{label, formatList(v)})
		}
	case v.Type() == reflect.TypeFor[stats.Curve]():
		if !v.IsZero() {
			s.details = append(s.details, entry{label, format(thing)})
		}
	case prefix == "Errors." && v.CanFloat():
		s.values = append(s.values, entry{label, fmt.Sprintf("%.1e", v.Float())})
	default:
		s.values = append(s.values, entry{label, format(thing)})
	}
}

func formatList(v reflect.Value) string {
	if element := v.Type().Elem(); v.Kind() == reflect.Map || v.Len() > maxListed || isRecord(element) || element.Kind() == reflect.Slice {
		return fmt.Sprintf("a list of %d", v.Len())
	}
	return format(v.Interface())
}

// parameters lists the fields of a model or of settings. One that is left at
// zero has no text: most are, and they would drown the rest.
func parameters(v reflect.Value) (entries []entry) {
	for _, field := range reflect.VisibleFields(v.Type()) {
		value, err := v.FieldByIndexErr(field.Index)
		if err != nil || !field.IsExported() || field.Anonymous || field.Type.Kind() == reflect.Pointer {
			continue
		}
		e := entry{label: field.Name}
		if !value.IsZero() {
			e.text = format(value.Interface())
		}
		entries = append(entries, e)
	}
	return entries
}

func joinParameters(entries []entry) string {
	var parts []string
	for _, e := range entries {
		if e.text != "" {
			parts = append(parts, e.label+" = "+e.text)
		}
	}
	return strings.Join(parts, ", ")
}

// recordTable has a row for each thing that one result holds.
func recordTable(v reflect.Value) *Rows {
	s := summarize(v)
	table := &Rows{warnings: s.outcome.Warnings}
	head := []entry{{"Model", joinParameters(s.model)}, {"Status", string(s.outcome.Status)}}
	for _, e := range slices.Concat(head, s.values, s.details, []entry{{"Settings", joinParameters(s.settings)}}) {
		if e.text != "" {
			table.rows = append(table.rows, []string{e.label, e.text})
		}
	}
	return table
}

// listTable has a row for each result. What their models share is its caption.
func listTable(list reflect.Value) *Rows {
	table := &Rows{}
	var summaries []summary
	for i := range list.Len() {
		s := summarize(list.Index(i))
		summaries = append(summaries, s)
		for _, warning := range s.outcome.Warnings {
			table.warnings = append(table.warnings, fmt.Sprintf("row %d: %s", i+1, warning))
		}
	}
	var shared []entry
	for _, e := range summaries[0].model {
		if !slices.ContainsFunc(summaries, func(s summary) bool { return !slices.Contains(s.model, e) }) {
			shared = append(shared, e)
		}
	}
	table.caption = joinParameters(shared)
	rows := make([]map[string]string, len(summaries))
	for i, s := range summaries {
		rows[i] = map[string]string{}
		var columns []entry
		for _, e := range s.model {
			if !slices.Contains(shared, e) {
				columns = append(columns, entry{e.label, cmp.Or(e.text, "0")})
			}
		}
		for _, e := range slices.Concat(columns, s.values, []entry{{"Status", string(s.outcome.Status)}}) {
			if _, taken := rows[i][e.label]; taken {
				e.label += " (result)"
			}
			if rows[i][e.label] = e.text; e.text != "" && !slices.Contains(table.headers, e.label) {
				table.headers = append(table.headers, e.label)
			}
		}
	}
	for _, texts := range rows {
		row := make([]string, len(table.headers))
		for i, header := range table.headers {
			row[i] = texts[header]
		}
		table.rows = append(table.rows, row)
	}
	return table
}
