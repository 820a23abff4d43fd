package browser_test

import (
	"context"
	"errors"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/go-rod/rod"

	"github.com/spindmft/lab/kernel-setup/internal/browser"
	"github.com/spindmft/lab/kernel-setup/internal/testbed"
)

// newBed skips the test where there is no browser, except in CI.
func newBed(t *testing.T) *testbed.Bed {
	t.Helper()
	if _, err := browser.Find(); err != nil && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	return testbed.New(t).WithLab()
}

// A lab is a running `kernel-setup lab`.
type lab struct {
	address *url.URL // as printed, with the token
	said    string   // up to then
	stop    func()
}

var printedAddress = regexp.MustCompile(`(http://\S+token=\w+)\s`)

func startLab(b *testbed.Bed, args ...string) lab {
	b.Helper()
	spare, err := net.Listen("tcp", "127.0.0.1:0")
	b.Check(err)
	_, port, err := net.SplitHostPort(spare.Addr().String())
	b.Check(errors.Join(err, spare.Close()))
	log, err := os.Create(b.Path("lab.log"))
	b.Check(err)

	server := b.Setup(append([]string{"lab", "-no-browser", "-port", port}, args...)...)
	server.Stdout, server.Stderr = log, log
	b.Check(errors.Join(server.Start(), log.Close()))
	ended := make(chan error, 1)
	go func() { ended <- server.Wait() }()
	l := lab{stop: sync.OnceFunc(func() {
		_ = server.Process.Signal(syscall.SIGTERM) // fails only if it has ended
		<-ended
		if b.Failed() {
			b.Log(b.Read(log.Name()))
		}
	})}
	b.Cleanup(l.stop)
	b.Await("JupyterLab's address", func() bool {
		l.said = b.Read(log.Name())
		if len(ended) > 0 {
			b.Fatal("lab has ended")
		}
		return printedAddress.MatchString(l.said)
	})
	l.address, err = url.Parse(printedAddress.FindStringSubmatch(l.said)[1])
	b.Check(err)
	return l
}

// visit opens the notebook at the address and takes the steps. With
// `go test -artifacts` their screenshots are kept.
func visit(b *testbed.Bed, address *url.URL, steps func(n browser.Notebook, screenshots func(name string))) {
	b.Helper()
	path, err := browser.Find()
	b.Check(err)
	chromium, err := browser.Start(b.Ctx, path)
	b.Check(err)
	defer chromium.Close()
	var n browser.Notebook
	if err = rod.Try(func() {
		n = chromium.Open(address.String())
		steps(n, func(name string) { n.Screenshots(filepath.Join(b.ArtifactDir(), name)) })
	}); err != nil && n.Page != nil {
		_ = rod.Try(func() { // the page may be gone
			b.Log(n.Context(context.Background()).Timeout(5 * time.Second).MustEval(`() => document.body.innerText`))
		})
	}
	b.Check(err)
}
