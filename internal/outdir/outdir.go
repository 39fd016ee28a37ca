// Package outdir keeps a folder in step with an architecture's files, and loses nothing else that lies in it.
//
// What was written is recorded in Terraform's state. While a write is under way a journal in the folder holds the
// same, so that a run which is killed or fails leaves nothing that the next would take for the user's.
package outdir

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Record says which files of a folder are an architecture's. It is stored in state, so its fields only ever grow.
type Record struct {
	// Dir is as the user wrote it, and empty when nothing is written.
	Dir string `json:"dir,omitempty"`
	// Owner tells apart the architectures that share a folder.
	Owner string `json:"owner,omitempty"`
	// MadeDir is set when the folder itself did not exist before.
	MadeDir bool             `json:"made_dir,omitempty"`
	Files   map[string]Entry `json:"files,omitempty"`
}

// Entry is one file as it was left.
type Entry struct {
	SHA256     string `json:"sha256"`
	Secret     bool   `json:"secret,omitempty"`
	Executable bool   `json:"executable,omitempty"`
	// Found is set for a file that already lay there with the right content. It is the user's, and is never removed.
	Found bool `json:"found,omitempty"`
}

func digest(content string) string {
	sum := sha256.Sum256([]byte(content))
	return hex.EncodeToString(sum[:])
}

func (e Entry) mode() fs.FileMode {
	mode := fs.FileMode(0o644)
	if e.Executable {
		mode |= 0o111
	}
	if e.Secret {
		mode &= 0o700
	}
	return mode
}

// onDisk is what lies at a path. SHA256 is empty for anything but a regular file.
type onDisk struct {
	exists bool
	sha256 string
	mode   fs.FileMode
}

// hasModeOf looks only at the bits that matter, since the umask decides the rest.
func (d onDisk) hasModeOf(e Entry) bool {
	return runtime.GOOS == "windows" || (d.mode&0o100 != 0) == e.Executable && (!e.Secret || d.mode&0o077 == 0)
}

// inspect may be given a nil root, for a folder that does not exist.
func inspect(root *os.Root, path string) (onDisk, error) {
	if root == nil {
		return onDisk{}, nil
	}
	info, err := root.Lstat(path)
	if isAbsent(err) {
		return onDisk{}, nil
	}
	if err != nil {
		return onDisk{}, err
	}
	found := onDisk{exists: true, mode: info.Mode()}
	if !info.Mode().IsRegular() {
		return found, nil
	}
	file, err := root.Open(path)
	if err != nil {
		return found, err
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	_, err = io.Copy(hash, struct{ io.Reader }{file})
	found.sha256 = hex.EncodeToString(hash.Sum(nil))
	return found, err
}

func isAbsent(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)
}

// within runs work in a folder, with a nil root if it does not exist. No path or link leads out of a root.
func within(dir string, work func(*os.Root) error) error {
	root, err := os.OpenRoot(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return work(nil)
	}
	if err != nil {
		return failure("open", dir, "", err)
	}
	defer func() { _ = root.Close() }()
	return work(root)
}

func failure(verb, dir, path string, err error) error {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return fault.New("Cannot "+verb+" output", "%v.", err).At(position(dir, path))
}

func position(dir, path string) fault.Position {
	return fault.Position{File: filepath.ToSlash(filepath.Join(dir, path))}
}

// Drift says what became of each recorded file that is no longer as it was left.
func (r Record) Drift() map[string]string {
	drift := map[string]string{}
	err := within(r.Dir, func(root *os.Root) error {
		for path, entry := range r.Files {
			switch found, err := inspect(root, path); {
			case err != nil:
				drift[path] = "unreadable"
			case !found.exists:
				drift[path] = "deleted"
			case found.sha256 != entry.SHA256:
				drift[path] = "edited"
			case !found.hasModeOf(entry):
				drift[path] = "mode changed"
			}
		}
		if interrupted(root, r.Owner) {
			drift["."] = "write interrupted"
		}
		return nil
	})
	if err != nil {
		// An error would block the very plan that moves the output elsewhere.
		drift["."] = "unreadable"
	}
	return drift
}

// Recorded returns the record that writing a target leaves.
func Recorded(target Target) Record {
	record := Record{Dir: target.Dir, Owner: target.Owner, Files: make(map[string]Entry, len(target.Files))}
	for _, file := range target.Files {
		record.Files[file.Path] = Entry{SHA256: digest(file.Content), Secret: file.Marks.Has(mark.Secret), Executable: file.Executable}
	}
	return record
}
