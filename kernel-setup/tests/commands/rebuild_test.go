package commands_test

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/spindmft/lab/kernel-setup/internal/testbed"
)

// export is a cell that solves, shows and exports a figure.
func export(name string) string {
	return `%%
r := nb.Must(spindmft.Solve(nb.Context(), spindmft.Model{JQ: 1, Beta: 1}, spindmft.Settings{Tol: 1e-3}))
fig := figure.New("τ/β", "g")
fig.Curve(r.Gxx)
nb.Show(fig)
nb.Export(fig, "` + name + `")`
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func TestRebuildNamesEachFailingCellAndGoesOn(t *testing.T) {
	b := testbed.New(t)
	dir := b.Path("my notebooks")
	b.WriteNotebook(dir+"/a typo.ipynb", "const beta = 2", "%%\nfmt.Println(betta)")
	b.WriteNotebook(dir+"/b panic.ipynb", export("unfinished"), "%%\npanic(\"too cold\")")
	b.WriteNotebook(dir+"/c exit.ipynb", "%%\nos.Exit(3)")
	b.WriteNotebook(dir+"/d good.ipynb", export("good"))
	before := b.Read(dir + "/b panic.ipynb")

	rebuild := b.Setup("rebuild", dir)
	said, _ := rebuild.CombinedOutput() // the status follows
	if status := rebuild.ProcessState.ExitCode(); status != 1 {
		t.Errorf("the status is %d, want 1", status)
	}
	b.Expect(string(said),
		`a typo.ipynb: cell 3 (code cell [2], "fmt.Println(betta)") failed`, "undefined: betta",
		"b panic.ipynb: cell 3", "panic: too cold", "c exit.ipynb: cell 2", "exit status 3", "[4/4]", "Total")
	b.ExpectFigure(dir + "/figures/good")
	b.Expect(b.Read(dir+"/d good.ipynb"), "image/png", "image/svg+xml")
	if b.Read(dir+"/b panic.ipynb") != before || exists(dir+"/figures/unfinished.pdf") {
		t.Error("a notebook that failed has left results")
	}
}

func TestOutGetsTheResultsWithoutThisMachinesPaths(t *testing.T) {
	b := testbed.New(t)
	source := b.Path("mine", "paths.ipynb")
	b.WriteNotebook(source, export("a")+`
_, file, _, _ := runtime.Caller(0)
fmt.Println("effort", nb.ByEffort(1, 2, 3), nb.Must(os.Getwd()), file, os.Getenv("SPINDMFT_FIGURES"), os.Getenv("SPINDMFT_CACHE"))`)
	before := b.Read(source)

	// The second run has a cached result, and must give the same bytes.
	var executed [2]string
	for i := range executed {
		b.Run(b.Setup("rebuild", source, "-effort", "paper", "-out", b.Path("my out")))
		executed[i] = b.Read(b.Path("my out", "paths.ipynb"))
		b.Check(os.Remove(b.Path("my out", "paths.ipynb")))
	}
	if executed[0] != executed[1] {
		t.Error("two rebuilds differ")
	}
	b.Expect(executed[0], "effort 3 . tmp/gonb/main.go figures cache")
	b.ExpectFigure(b.Path("my out", "figures", "a"))
	if b.Read(source) != before || exists(b.Path("mine", "figures")) {
		t.Error("the notebook's own folder has changed")
	}
}

// waiting is a cell that holds a lock for as long as it lives, and ends once it
// finds the file "go-on".
const waiting = `
alive := nb.Must(os.Create("alive"))
defer alive.Close()
nb.Check(syscall.Flock(int(alive.Fd()), syscall.LOCK_EX))
nb.Check(os.WriteFile("started", nil, 0o666))
for _, err := os.Stat("go-on"); err != nil; _, err = os.Stat("go-on") {
	nb.Check(os.Chmod("alive", 0o666)) // fails once the test has cleaned up
	time.Sleep(20 * time.Millisecond)
}`

func TestAnInterruptedRebuildResumes(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			b := testbed.New(t)
			dir := b.Path("mine")
			b.WriteNotebook(dir+"/1.ipynb", "%%\nfmt.Println(time.Now())")
			b.WriteNotebook(dir+"/2.ipynb", export("late")+waiting)
			blank := b.Read(dir + "/2.ipynb")

			first := b.Setup("rebuild", "-jobs", "1", dir)
			first.Stderr = t.Output()
			b.Check(first.Start())
			ended := make(chan error, 1)
			go func() { ended <- first.Wait() }()
			b.Await("the second notebook", func() bool { return exists(dir+"/started") || len(ended) > 0 })
			b.Check(first.Process.Signal(signal))
			if <-ended == nil {
				t.Error("an interrupted rebuild claims success")
			}
			if b.Read(dir+"/2.ipynb") != blank || exists(dir+"/figures") {
				t.Error("the unfinished notebook has left results")
			}
			if signal == syscall.SIGINT || runtime.GOOS == "linux" {
				alive, err := os.Open(filepath.Join(dir, "alive"))
				b.Check(err)
				b.Await("the cell's end", func() bool { return syscall.Flock(int(alive.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == nil })
				b.Check(alive.Close())
			}

			finished := b.Read(dir + "/1.ipynb")
			b.Check(os.WriteFile(dir+"/go-on", nil, 0o666))
			b.Expect(b.Run(b.Setup("rebuild", "-jobs", "1", dir)), "1.ipynb: done earlier")
			b.ExpectFigure(dir + "/figures/late")
			if b.Read(dir+"/1.ipynb") != finished || !strings.Contains(finished, "stdout") {
				t.Error("the finished notebook was not kept")
			}
		})
	}
}

func TestAnEditMadeDuringARebuildIsNotOverwritten(t *testing.T) {
	b := testbed.New(t)
	source, edited := b.Path("mine", "a.ipynb"), b.Path("mine", "edited")
	b.WriteNotebook(source, `!cp edited a.ipynb`)
	b.WriteNotebook(edited, "// an afternoon's work")
	said, err := b.Setup("rebuild", source).CombinedOutput()
	b.Expect(string(said), "edited while it ran")
	if err == nil || b.Read(source) != b.Read(edited) {
		t.Errorf("the edit is lost, or passed over in silence (%v)", err)
	}
}

func TestAFloodOfOutputArrivesWhole(t *testing.T) {
	b := testbed.New(t)
	source := b.Path("flood.ipynb")
	b.WriteNotebook(source, "%%\nfor i := range 20000 {\n\tfmt.Println(\"row\", i)\n}")
	b.Run(b.Setup("rebuild", source))
	if rows := strings.Count(b.Read(source), `"row `); rows != 20000 {
		t.Errorf("%d rows were saved", rows)
	}
}
