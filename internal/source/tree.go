// Package source reads a feature's folder into memory, within the limits and without leaving it.
//
// Everything after that works on the copy, so what was digested is what gets rendered.
package source

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// The limits of one source.
const (
	MaxFileBytes = 16 << 20
	MaxBytes     = 256 << 20
	MaxFiles     = 20_000
)

// File is one file of a Tree. Its Data is shared, and must not be changed.
type File struct {
	// Path is relative to the tree, with forward slashes, in Unicode NFC.
	Path       string
	Data       []byte
	Executable bool
}

// Tree is a folder, or a single file, as it was when it was read.
type Tree struct {
	// Dir is the folder that paths start from, as the user wrote it.
	Dir string
	// Single is set when a file was opened rather than a folder.
	Single bool
	// Files are sorted by path.
	Files []File
	// Digest covers paths, contents and run bits, but not where the tree lies.
	Digest string
}

// NewTree makes a tree of files that are already in memory.
func NewTree(dir string, files []File) *Tree {
	slices.SortFunc(files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
	hash := sha256.New()
	for _, file := range files {
		_, _ = fmt.Fprintf(hash, "%q %t %d\n", file.Path, file.Executable, len(file.Data))
		hash.Write(file.Data)
	}
	return &Tree{Dir: dir, Files: files, Digest: hex.EncodeToString(hash.Sum(nil))}
}

// File returns the file at path.
func (t *Tree) File(path string) (File, bool) {
	i, found := t.search(path)
	if !found {
		return File{}, false
	}
	return t.Files[i], true
}

// Under returns the files below a folder, with their full paths. The folder "." holds them all.
func (t *Tree) Under(folder string) []File {
	if folder == "." {
		return t.Files
	}
	first, _ := t.search(folder + "/")
	end, _ := t.search(folder + string(rune('/'+1)))
	return t.Files[first:end:end]
}

// Locate returns a path as the user would write it, for messages.
func (t *Tree) Locate(path string) string {
	return filepath.ToSlash(filepath.Join(t.Dir, path))
}

func (t *Tree) search(path string) (int, bool) {
	return slices.BinarySearchFunc(t.Files, path, func(f File, path string) int { return strings.Compare(f.Path, path) })
}
