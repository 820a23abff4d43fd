package rebuild

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spindmft/lab/kernel-setup/internal/setup"
)

// A receipt lets a resumed rebuild skip a notebook that was finished.
type receipt struct {
	Inputs  string            `json:"inputs"`  // digest of notebook, effort and code
	Outputs map[string]string `json:"outputs"` // digest of each file written
}

// write writes one of the notebook's files and notes it.
func (r *receipt) write(path string, data []byte) error {
	if r.Outputs == nil {
		r.Outputs = map[string]string{}
	}
	r.Outputs[path] = digest(data)
	return setup.WriteFile(path, data)
}

func (r *receipt) save(path string) error {
	data, err := json.Marshal(r)
	if err != nil {
		return err
	}
	return setup.WriteFile(path, data)
}

// matches reports whether the receipt saved at path is for the same inputs,
// and all its files are as it left them.
func (r *receipt) matches(path string) bool {
	var saved receipt
	data, err := os.ReadFile(path)
	if err != nil || json.Unmarshal(data, &saved) != nil || saved.Inputs != r.Inputs {
		return false
	}
	for file, want := range saved.Outputs {
		if data, err := os.ReadFile(file); err != nil || digest(data) != want {
			return false
		}
	}
	return true
}

func digest(parts ...[]byte) string {
	hash := sha256.New()
	for _, part := range parts {
		fmt.Fprintf(hash, "%d:%s", len(part), part)
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// codeDigest digests the packages that notebooks call, and the modules they need.
func codeDigest(root string) (string, error) {
	modules, err := os.ReadFile(filepath.Join(root, "go.mod"))
	if err != nil {
		return "", err
	}
	parts := [][]byte{modules}
	packages := os.DirFS(filepath.Join(root, "spindmft"))
	err = fs.WalkDir(packages, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() || strings.HasSuffix(name, "_test.go") {
			return err
		}
		source, err := fs.ReadFile(packages, name)
		parts = append(parts, []byte(name), source)
		return err
	})
	return digest(parts...), err
}
