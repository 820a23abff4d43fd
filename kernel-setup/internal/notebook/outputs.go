package notebook

import (
	"regexp"
	"slices"
	"strings"
)

// Outputs collects what one cell shows, as a notebook's page would.
type Outputs struct {
	list []*output
}

type output struct {
	kind      string // stream, display_data, execute_result or error
	content   object
	displayID string          // set if later messages may replace it
	stream    strings.Builder // a stream's text
}

// Add takes in one message from the kernel.
func (o *Outputs) Add(kind string, content map[string]any) {
	id := text(child(content, "transient")["display_id"])
	switch kind {
	case "stream":
		if n := len(o.list); n == 0 || o.list[n-1].kind != kind || o.list[n-1].content["name"] != content["name"] {
			o.list = append(o.list, &output{kind: kind, content: content})
		}
		o.list[len(o.list)-1].stream.WriteString(text(content["text"]))
	case "display_data", "execute_result", "error":
		o.list = append(o.list, &output{kind: kind, content: content, displayID: id})
	case "update_display_data":
		for _, old := range o.list {
			if id != "" && old.displayID == id {
				old.content = content
			}
		}
	case "clear_output":
		o.list = nil
	}
}

var colours = regexp.MustCompile("\x1b\\[[0-9;]*m")

// Complaint returns what the cell wrote to standard error, and its error.
func (o *Outputs) Complaint() string {
	var all strings.Builder
	for _, out := range o.list {
		if out.content["name"] == "stderr" {
			all.WriteString(out.stream.String())
		}
		if reason := strings.TrimSpace(text(out.content["evalue"])); !strings.Contains(all.String(), reason) {
			all.WriteString(reason + "\n")
		}
	}
	return strings.TrimSpace(colours.ReplaceAllString(all.String(), ""))
}

// SetOutputs stores the outputs of the count-th cell to run, with all their text
// passed through scrub.
func (c Cell) SetOutputs(o *Outputs, count int, scrub func(string) string) {
	lines := func(s string) []string { return slices.AppendSeq([]string{}, strings.Lines(scrub(s))) }
	saved := []any{}
	for _, out := range o.list {
		fields := object{"output_type": out.kind}
		switch out.kind {
		case "stream":
			fields["name"], fields["text"] = out.content["name"], lines(out.stream.String())
		case "error":
			traceback := []string{}
			frames, _ := out.content["traceback"].([]any)
			for _, frame := range frames {
				traceback = append(traceback, scrub(text(frame)))
			}
			fields["ename"], fields["evalue"] = text(out.content["ename"]), scrub(text(out.content["evalue"]))
			fields["traceback"] = traceback
		default:
			data := bundle(child(out.content, "data"), lines)
			if len(data) == 0 {
				continue // a progress bar that has cleared itself
			}
			fields["data"], fields["metadata"] = data, object{}
			if metadata := child(out.content, "metadata"); metadata != nil {
				fields["metadata"] = metadata
			}
			if out.kind == "execute_result" {
				fields["execution_count"] = count
			}
		}
		saved = append(saved, fields)
	}
	c.fields["outputs"], c.fields["execution_count"] = saved, count
}

// bundle returns the formats of a display that are not blank, text split into lines.
func bundle(data object, lines func(string) []string) object {
	kept := object{}
	for mime, value := range data {
		s, isString := value.(string)
		switch {
		case isString && strings.TrimSpace(s) == "":
		case isString && (strings.HasPrefix(mime, "text/") || mime == "image/svg+xml"):
			kept[mime] = lines(s)
		default:
			kept[mime] = value
		}
	}
	return kept
}
