package commands_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spindmft/lab/kernel-setup/internal/setup"
	"github.com/spindmft/lab/kernel-setup/internal/testbed"
)

// publish commits a copy of the checkout, and returns its git URL.
func publish(b *testbed.Bed) string {
	b.UseCopy("origin")
	b.Vars = append(b.Vars, "GIT_CONFIG_GLOBAL="+b.Path("gitconfig"), "GIT_CONFIG_NOSYSTEM=1", "GIT_ALLOW_PROTOCOL=file")
	b.Run(b.Command("git", "init"))
	b.Run(b.Command("git", "add", "."))
	b.Run(b.Command("git", "-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "-m", "Publish"))
	return "file://" + b.Root
}

// moveTo has the next commands run in a new, empty folder.
func moveTo(b *testbed.Bed, name string) {
	b.Root = b.Path(name)
	b.Check(os.Mkdir(b.Root, 0o777))
}

func TestTheInstalledCommandNeedsNoCheckout(t *testing.T) {
	b := testbed.New(t)
	url := publish(b)
	moveTo(b, "my clone")
	b.Run(b.Command("git", "clone", url, "."))
	b.Vars = append(b.Vars, "GOBIN="+b.Path("bin"))
	b.Run(b.Command("go", "install", "./spindmft/cmd/spindmft"))
	b.Check(os.RemoveAll(b.Root))

	moveTo(b, "work")
	for _, file := range []string{"g.pdf", "g.svg", "g.png"} {
		solve := b.Command(b.Path("bin", "spindmft"), "solve", "-beta", "2", "-tol", "1e-4", "-figure", file)
		b.Expect(b.Run(solve), "gxx", "0.206")
	}
	b.ExpectFigure(b.Path("work", "g"))
}

func TestAnotherModuleImportsThePackageByAGitURL(t *testing.T) {
	b := testbed.New(t)
	program := b.Read("testdata/study.go")
	url := publish(b)
	moveTo(b, "study")
	b.Check(os.WriteFile(b.Path("study", "main.go"), []byte(program), 0o666))
	// A module cache of its own, filled from the user's, keeps this commit out of that.
	proxy := strings.TrimSpace(b.Run(b.Command("go", "env", "GOPROXY")))
	b.Vars = append(b.Vars, "GOMODCACHE="+b.Path("modules"), "GOFLAGS=-modcacherw -buildvcs=false", "GOSUMDB=off",
		"GOPROXY=file://"+filepath.Join(b.Real.Go.ModCache, "cache", "download")+","+proxy)

	// The steps of docs/setup.md.
	b.Run(b.Command("git", "config", "--global", "url."+url+".insteadOf", "https://"+setup.Module))
	b.Vars = append(b.Vars, "GOPRIVATE="+setup.Module, "GONOPROXY=")
	b.Run(b.Command("go", "mod", "init", "study"))
	b.Run(b.Command("go", "mod", "tidy"))
	b.Expect(b.Run(b.Command("go", "run", ".")), "g(0) = 0.25")
	b.ExpectFigure(b.Path("study", "g"))
}

// JupyterLab's nbconvert, with a data folder of its own, stands for the user's Jupyter.
func TestAnotherJupyterRunsTheInstalledKernel(t *testing.T) {
	b := testbed.New(t).WithLab()
	b.Vars = append(b.Vars, "JUPYTER_DATA_DIR="+b.Path("my jupyter"), "JUPYTER_CONFIG_DIR="+b.Path("my jupyter"))
	b.Expect(b.Run(b.Setup("install")), b.Path("my jupyter", "kernels", "spindmft", "kernel.json"))
	if report := b.Run(b.Setup("doctor")); strings.Contains(report, string(setup.Pending)) {
		t.Errorf("all is installed, but doctor says:\n%s", report)
	}

	moveTo(b, "my work")
	b.WriteNotebook(b.Path("my work", "a.ipynb"), export("mine"))
	// -B, since the browser tests may be copying this Python.
	b.Run(b.Command(b.Real.Path("python", "bin", "python"), "-B", "-m", "nbconvert", "--execute", "--inplace", "a.ipynb",
		"--ExecutePreprocessor.startup_timeout=300"))
	b.Expect(b.Read(b.Path("my work", "a.ipynb")), "image/png")
	b.ExpectFigure(b.Path("my work", "figures", "mine"))
}
