package pratexo

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// folder is a feature's folder. A library reads a few files of it from disk, and a plan has all of it in memory.
type folder interface {
	read(path string) (data []byte, found bool, err error)
	holdsFolder(path string) bool
	locate(path string) string
}

// parseFirst parses the first of the paths that exists, and returns nil if none does.
func parseFirst(files folder, paths ...string) (*document.Node, error) {
	for _, path := range paths {
		data, found, err := files.read(path)
		if err != nil {
			return nil, err
		}
		if found {
			return document.ParseOne(files.locate(path), data)
		}
	}
	return nil, nil
}

type treeFolder struct{ tree *source.Tree }

func (t treeFolder) read(path string) ([]byte, bool, error) {
	file, found := t.tree.File(path)
	return file.Data, found, nil
}

func (t treeFolder) holdsFolder(path string) bool { return len(t.tree.Under(path)) > 0 }

func (t treeFolder) locate(path string) string { return t.tree.Locate(path) }

type diskFolder struct{ root *os.Root }

func (d diskFolder) read(path string) ([]byte, bool, error) {
	// The root refuses a link that leaves the folder.
	if _, err := d.root.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, false, nil
	} else if err != nil {
		return nil, false, source.Unreadable(d.locate(path), err)
	}
	data, err := source.ReadFile(d.locate(path))
	return data, true, err
}

func (d diskFolder) holdsFolder(path string) bool {
	info, err := d.root.Stat(path)
	return err == nil && info.IsDir()
}

func (d diskFolder) locate(path string) string {
	return filepath.ToSlash(filepath.Join(d.root.Name(), path))
}
