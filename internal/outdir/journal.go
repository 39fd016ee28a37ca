package outdir

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path"
	"slices"
)

// journal lists, for each path, the contents that runs which did not finish may have left there.
type journal map[string][]string

func journalPath(owner string) string { return ".patchbay-" + digest(owner)[:16] + ".journal" }

// temporaryPath is where a file is written before it is renamed. It is predictable, so that leftovers can be found.
func temporaryPath(file string) string {
	return path.Join(path.Dir(file), ".patchbay-"+digest(file)[:16]+".tmp")
}

func interrupted(root *os.Root, owner string) bool { return len(readJournal(root, owner)) > 0 }

// readJournal takes a damaged journal for none: its files then count as the user's, which loses nothing.
func readJournal(root *os.Root, owner string) journal {
	read := journal{}
	if root == nil {
		return read
	}
	if data, err := root.ReadFile(journalPath(owner)); err != nil || json.Unmarshal(data, &read) != nil || read == nil {
		return journal{}
	}
	return read
}

func (j journal) vouchesFor(file, sha256 string) bool { return slices.Contains(j[file], sha256) }

func (j journal) save(root *os.Root, owner string) error {
	data, err := json.Marshal(j)
	if err != nil {
		return err
	}
	return replaceFile(root, journalPath(owner), string(data), 0o600)
}

// replaceFile writes through a rename, so that a reader sees the old file or the new one, and never a part.
func replaceFile(root *os.Root, file, content string, mode fs.FileMode) error {
	temporary := temporaryPath(file)
	if err := root.MkdirAll(path.Dir(file), 0o755); err != nil {
		return err
	}
	_ = root.Remove(temporary) // A leftover may have a wider mode, which opening it would keep.
	out, err := root.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = out.WriteString(content)
	if err = errors.Join(err, out.Close()); err == nil {
		err = root.Rename(temporary, file)
	}
	if err != nil {
		_ = root.Remove(temporary)
	}
	return err
}
