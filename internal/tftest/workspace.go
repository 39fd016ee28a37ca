package tftest

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Requirements is the block that every module using the provider needs.
const Requirements = `terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}
`

// Workspace is a root module in a temporary folder. Its methods fail the test when Terraform does not do as asked.
type Workspace struct {
	Dir string
	// Env holds further NAME=value pairs for Terraform and the provider.
	Env  []string
	t    testing.TB
	home string
}

// New returns a workspace with config as its main.tf. It needs no init, but one with modules needs Run("get").
func New(t testing.TB, config string) *Workspace {
	t.Helper()
	w := empty(t)
	w.WriteFiles(map[string]string{"main.tf": config, "versions.tf": Requirements})
	return w
}

// Copy returns a workspace that is a copy of a folder.
func Copy(t testing.TB, dir string) *Workspace {
	t.Helper()
	w := empty(t)
	w.CopyIn(dir, ".")
	return w
}

func empty(t testing.TB) *Workspace {
	t.Helper()
	if cliConfig == "" {
		t.Fatal("this package's TestMain must call tftest.Main")
	}
	return &Workspace{Dir: t.TempDir(), t: t, home: t.TempDir()}
}

// Path returns where a file of the workspace lies.
func (w *Workspace) Path(name string) string { return filepath.Join(w.Dir, filepath.FromSlash(name)) }

// CopyIn copies a folder to a place in the workspace.
func (w *Workspace) CopyIn(dir, name string) {
	w.t.Helper()
	w.must(os.CopyFS(w.Path(name), os.DirFS(dir)))
}

// Write writes a file, and the folders above it.
func (w *Workspace) Write(name, content string) {
	w.t.Helper()
	w.must(os.MkdirAll(filepath.Dir(w.Path(name)), 0o755))
	w.must(os.WriteFile(w.Path(name), []byte(content), 0o644))
}

// WriteFiles writes files by name.
func (w *Workspace) WriteFiles(files map[string]string) {
	w.t.Helper()
	for name, content := range files {
		w.Write(name, content)
	}
}

// Read returns a file's content.
func (w *Workspace) Read(name string) string {
	w.t.Helper()
	content, err := os.ReadFile(w.Path(name))
	w.must(err)
	return string(content)
}

// Replace edits a file, which must hold the old text.
func (w *Workspace) Replace(name, old, replacement string) {
	w.t.Helper()
	content := w.Read(name)
	if !strings.Contains(content, old) {
		w.t.Fatalf("%s does not hold %q", name, old)
	}
	w.Write(name, strings.ReplaceAll(content, old, replacement))
}

// Command prepares a call of Terraform that sees nothing of the user's clusters, logins, caches or collectors.
func (w *Workspace) Command(args ...string) *exec.Cmd {
	w.t.Helper()
	command := exec.Command(Binary(w.t), args...)
	command.Dir = w.Dir
	inherited := slices.DeleteFunc(os.Environ(), func(pair string) bool {
		return slices.ContainsFunc([]string{"TF_", "KUBE", "HELM_", "OTEL_", "XDG_", "DOCKER_"},
			func(prefix string) bool { return strings.HasPrefix(pair, prefix) })
	})
	command.Env = slices.Concat(inherited, []string{
		"HOME=" + w.home, "TF_CLI_CONFIG_FILE=" + cliConfig, "CHECKPOINT_DISABLE=1", "TF_IN_AUTOMATION=1", "TF_INPUT=0",
		// A key pair for each start of the provider would be much of a test's time.
		"TF_DISABLE_PLUGIN_TLS=1",
	}, w.Env)
	return command
}

// Try runs Terraform and returns all that it printed.
func (w *Workspace) Try(args ...string) (string, error) {
	w.t.Helper()
	output, err := w.Command(args...).CombinedOutput()
	return string(output), err
}

// Run is Try for a command that must succeed.
func (w *Workspace) Run(args ...string) string {
	w.t.Helper()
	output, err := w.Try(args...)
	if err != nil {
		w.t.Fatalf("terraform %s: %v\n%s", strings.Join(args, " "), err, output)
	}
	return output
}

func (w *Workspace) decode(into any, args ...string) {
	w.t.Helper()
	var errorOutput strings.Builder
	command := w.Command(args...)
	command.Stderr = &errorOutput
	output, err := command.Output()
	if err != nil {
		w.t.Fatalf("terraform %s: %v\n%s", strings.Join(args, " "), err, &errorOutput)
	}
	w.unmarshal(output, into)
}

func (w *Workspace) unmarshal(encoded []byte, into any) {
	w.t.Helper()
	decoder := json.NewDecoder(bytes.NewReader(encoded))
	decoder.UseNumber()
	w.must(decoder.Decode(into))
}

func (w *Workspace) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

// Limited is Command under limits of the shell's ulimit, such as "-t 20 -d 500000", which providers inherit.
func (w *Workspace) Limited(limits string, args ...string) *exec.Cmd {
	w.t.Helper()
	inner := w.Command(args...)
	script := "trap '' XFSZ"
	for limit := range slices.Chunk(strings.Fields(limits), 2) {
		script += " && ulimit " + strings.Join(limit, " ")
	}
	command := exec.Command("sh", append([]string{"-c", script + ` && exec "$0" "$@"`}, inner.Args...)...)
	command.Dir, command.Env = inner.Dir, inner.Env
	return command
}
