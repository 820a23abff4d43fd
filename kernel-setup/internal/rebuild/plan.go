package rebuild

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spindmft/lab/kernel-setup/internal/notebook"
)

// Efforts are the values that Options.Effort can take.
var Efforts = []string{"draft", "standard", "paper"}

// Options says what to rebuild, and how.
type Options struct {
	Effort    string
	Out       string   // the folder for notebooks and figures; empty means in place
	Notebooks []string // files and folders; empty means all of the checkout's
	Jobs      int      // notebooks at once
}

// Plan is a checked list of notebooks to run.
type Plan struct {
	options Options
	jobs    []*job
}

// A job is one notebook to run.
type job struct {
	name           string // for people
	source, target string
	figures        string // the folder that receives what it exports
	notebook       *notebook.Notebook

	start, end time.Time
	resumed    bool // an interrupted rebuild had finished it
	err        error
}

func (j *job) isPaperFigure() bool { return strings.HasPrefix(j.name, "notebooks/paper/fig") }

// NewPlan finds and reads the notebooks of the checkout at root that the
// options name. Its errors are all the user's to mend.
func NewPlan(root string, options Options) (*Plan, error) {
	if !slices.Contains(Efforts, options.Effort) {
		return nil, fmt.Errorf("-effort %q is unknown: use %s", options.Effort, strings.Join(Efforts, ", "))
	}
	if options.Jobs < 1 {
		return nil, fmt.Errorf("-jobs is %d: it must be at least 1", options.Jobs)
	}
	if options.Out != "" {
		if info, err := os.Stat(options.Out); err == nil && !info.IsDir() {
			return nil, fmt.Errorf("-out %s is a file: name a folder", options.Out)
		}
		var err error
		if options.Out, err = filepath.Abs(options.Out); err != nil {
			return nil, err
		}
	}
	if len(options.Notebooks) == 0 {
		options.Notebooks = []string{filepath.Join(root, "notebooks")}
	}
	p := &Plan{options: options}
	for _, argument := range options.Notebooks {
		if err := p.add(root, argument); err != nil {
			return nil, err
		}
	}
	// The paper's figures go first and together, so that their time is their own.
	others := slices.DeleteFunc(slices.Clone(p.jobs), (*job).isPaperFigure)
	p.jobs = append(slices.DeleteFunc(p.jobs, func(j *job) bool { return !j.isPaperFigure() }), others...)
	return p, nil
}

// add adds a notebook, or all notebooks under a folder.
func (p *Plan) add(root, argument string) error {
	top, err := filepath.Abs(argument)
	if err == nil {
		top, err = filepath.EvalSymlinks(top)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no notebook or folder %s", argument)
	} else if err != nil {
		return err
	}
	found := false
	err = filepath.WalkDir(top, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != top && (strings.HasPrefix(entry.Name(), ".") || path == p.options.Out):
			return filepath.SkipDir
		case entry.IsDir() || filepath.Ext(path) != ".ipynb" || strings.HasPrefix(entry.Name(), "."):
			return nil
		}
		found = true
		return p.addNotebook(root, filepath.Dir(top), path)
	})
	if err == nil && !found {
		return fmt.Errorf("%s holds no notebook: name .ipynb files, or folders with some", argument)
	}
	return err
}

// addNotebook names the notebook from the checkout if it lies there, else from base.
func (p *Plan) addNotebook(root, base, path string) error {
	j := &job{source: path, target: path, figures: filepath.Join(filepath.Dir(path), "figures")}
	if strings.HasPrefix(path, root+string(filepath.Separator)) {
		base, j.figures = root, filepath.Join(root, "figures")
	}
	var err error
	if j.name, err = filepath.Rel(base, path); err != nil {
		return err
	}
	if out := p.options.Out; out != "" {
		j.target, j.figures = filepath.Join(out, j.name), filepath.Join(out, "figures")
	}
	for _, other := range p.jobs {
		if other.source == j.source {
			return nil
		}
		if other.target == j.target {
			return fmt.Errorf("%s and %s would both be saved as %s: rename one", other.source, j.source, j.target)
		}
	}
	p.jobs = append(p.jobs, j)
	j.notebook, err = notebook.Read(path)
	return err
}
