package notebook

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const sample = `{
 "cells": [
  {
   "cell_type": "markdown",
   "source": "β < 1 & more"
  },
  {
   "cell_type": "code",
   "execution_count": null,
   "metadata": {
    "tags": [
     "raises-exception"
    ]
   },
   "outputs": [],
   "source": [
    "%%\n",
    "f()"
   ]
  }
 ],
 "metadata": {
  "unknown": 12345678901234567890
 },
 "nbformat": 4
}
`

func read(t *testing.T, content string) (*Notebook, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.ipynb")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func TestANotebookSurvivesByteForByte(t *testing.T) {
	n, err := read(t, "\ufeff"+sample)
	if err != nil {
		t.Fatal(err)
	}
	cell := n.Cells[0]
	if len(n.Cells) != 1 || cell.Position != 2 || cell.Source() != "%%\nf()" || !cell.HasTag("raises-exception") {
		t.Errorf("read %+v", n.Cells)
	}
	var outputs Outputs
	outputs.Add("stream", object{"name": "stdout", "text": "old"})
	cell.SetOutputs(&outputs, 1, strings.Clone)
	n.Clear()
	if got, err := n.Bytes(); err != nil || string(got) != sample {
		t.Errorf("saved %s, %v", got, err)
	}
}

func TestOtherFilesAreNamedAsSuch(t *testing.T) {
	for content, want := range map[string]string{
		"":                             "cut short",
		sample[:len(sample)/2]:         "cut short",
		"null":                         "format 4",
		`{"cells": [], "nbformat": 3}`: "format 4",
		`{"cells": [], "nbformat": 4, "metadata": {"kernelspec": {"language": "python"}}}`: "a python notebook",
	} {
		if _, err := read(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}

func TestOutputsEndAsThePageWouldShowThem(t *testing.T) {
	display := func(id, text string) object {
		return object{"data": object{"text/plain": text}, "transient": object{"display_id": id}}
	}
	var o Outputs
	o.Add("stream", object{"name": "stdout", "text": "cleared"})
	o.Add("clear_output", nil)
	o.Add("stream", object{"name": "stdout", "text": "one\nsec"})
	o.Add("stream", object{"name": "stdout", "text": "ret\n"})
	o.Add("display_data", display("bar", "50%"))
	o.Add("display_data", display("plot", "first"))
	o.Add("update_display_data", display("bar", ""))
	o.Add("update_display_data", display("plot", "last"))
	cell := Cell{fields: object{}}
	cell.SetOutputs(&o, 1, strings.NewReplacer("secret", "two").Replace)

	const want = `[{"name":"stdout","output_type":"stream","text":["one\n","two\n"]},` +
		`{"data":{"text/plain":["last"]},"metadata":{},"output_type":"display_data"}]`
	if got, err := json.Marshal(cell.fields["outputs"]); err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestComplaintIsPlainText(t *testing.T) {
	var o Outputs
	o.Add("stream", object{"name": "stdout", "text": "fine\n"})
	o.Add("stream", object{"name": "stderr", "text": "\x1b[7mpanic\x1b[0m\n"})
	o.Add("error", object{"evalue": "exit status 2"})
	if got := o.Complaint(); got != "panic\nexit status 2" {
		t.Errorf("got %q", got)
	}
}
