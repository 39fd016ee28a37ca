package source

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Ignored reports whether a file or folder of this name belongs to a tool rather than to a feature. Terraform
// changes its own files between plan and apply, so they could not be part of a digest.
func Ignored(name string) bool {
	return name == ".git" || name == ".DS_Store" || strings.HasPrefix(name, ".terraform") ||
		strings.HasPrefix(name, "terraform.tfstate")
}

// Open reads a folder or a single file. The path itself is the user's, so it may be a link to anywhere.
// If extensions are given, a folder's other files are passed over.
func Open(location string, extensions ...string) (*Tree, error) {
	info, err := os.Stat(location)
	if err != nil {
		return nil, Unreadable(location, err).OutOfReach()
	}
	if !info.IsDir() {
		data, err := ReadFile(location)
		if err != nil {
			return nil, err
		}
		name := norm.NFC.String(filepath.Base(location))
		tree := NewTree(filepath.Dir(location), []File{{name, data, executable(info)}})
		tree.Single = true
		return tree, nil
	}
	root, err := realPath(location)
	if err != nil {
		return nil, Unreadable(location, err)
	}
	walk := walker{location: location, root: root, extensions: extensions, entered: map[string]bool{}}
	if err := walk.folder(root, "."); err != nil {
		return nil, err
	}
	return walk.read()
}

// ReadFile reads one regular file within the size limit.
func ReadFile(location string) ([]byte, error) {
	// Opening a named pipe would block, so look first.
	info, err := os.Stat(location)
	if err != nil {
		return nil, Unreadable(location, err)
	}
	if err := checkFile(location, info); err != nil {
		return nil, err
	}
	file, err := os.Open(location)
	if err != nil {
		return nil, Unreadable(location, err)
	}
	defer func() { _ = file.Close() }()
	data := make([]byte, info.Size())
	if _, err := io.ReadFull(file, data); err != nil {
		return nil, Unreadable(location, err)
	}
	return data, nil
}

// walker lists a folder before anything is read, so that a source over a limit is refused at once.
type walker struct {
	location, root string
	extensions     []string
	entered        map[string]bool
	found          []foundFile
	bytes          int64
	folders        int
}

type foundFile struct {
	path, resolved string
	executable     bool
}

func (w *walker) folder(resolved, relative string) error {
	if w.entered[resolved] {
		return fault.New("Link loops", "This link leads back to a folder that holds it.").At(w.position(relative))
	}
	if w.folders++; w.folders > MaxFiles {
		return w.tooLarge(fmt.Sprintf("%d folders", MaxFiles))
	}
	w.entered[resolved] = true
	defer delete(w.entered, resolved)
	entries, err := os.ReadDir(resolved)
	if err != nil {
		return Unreadable(w.position(relative).File, err)
	}
	for _, entry := range entries {
		if Ignored(entry.Name()) {
			continue
		}
		if err := w.entry(filepath.Join(resolved, entry.Name()), path.Join(relative, entry.Name()), entry); err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) entry(resolved, relative string, entry fs.DirEntry) error {
	position := w.position(relative)
	if !utf8.ValidString(relative) {
		return fault.New("File name is not UTF-8", "Terraform cannot hold the name %q. Rename the file.", position.File)
	}
	if entry.Type()&fs.ModeSymlink != 0 {
		target, err := realPath(resolved)
		if err != nil {
			return Unreadable(position.File, err)
		}
		if inside, err := filepath.Rel(w.root, target); err != nil || !filepath.IsLocal(inside) {
			return fault.New("Link leaves the feature",
				"A feature reads only its own folder, but this link points outside it. Copy the file in.").At(position)
		}
		resolved = target
	}
	info, err := os.Stat(resolved)
	if err != nil {
		return Unreadable(position.File, err)
	}
	if info.IsDir() {
		return w.folder(resolved, relative)
	}
	if len(w.extensions) > 0 && !slices.Contains(w.extensions, strings.ToLower(path.Ext(relative))) {
		return nil
	}
	if err := checkFile(position.File, info); err != nil {
		return err
	}
	w.found = append(w.found, foundFile{norm.NFC.String(relative), resolved, executable(info)})
	if len(w.found) > MaxFiles {
		return w.tooLarge(fmt.Sprintf("%d files", MaxFiles))
	}
	if w.bytes += info.Size(); w.bytes > MaxBytes {
		return w.tooLarge(fmt.Sprintf("%d MiB", MaxBytes>>20))
	}
	return nil
}

func (w *walker) read() (*Tree, error) {
	files := make([]File, len(w.found))
	seen := make(map[string]bool, len(w.found))
	for i, found := range w.found {
		if seen[found.path] {
			return nil, fault.New("Two files have one name",
				"Another file's name differs only in how its accents are encoded. Rename one.").At(w.position(found.path))
		}
		seen[found.path] = true
		data, err := ReadFile(found.resolved)
		if err != nil {
			return nil, err
		}
		files[i] = File{found.path, data, found.executable}
	}
	return NewTree(w.location, files), nil
}

func (w *walker) position(relative string) fault.Position {
	return fault.Position{File: filepath.ToSlash(filepath.Join(w.location, relative))}
}

func (w *walker) tooLarge(limit string) error {
	return fault.New("Source is too large", "A source may hold at most %s, and this one holds more.", limit).
		At(w.position("."))
}

func checkFile(location string, info fs.FileInfo) error {
	position := fault.Position{File: filepath.ToSlash(location)}
	if !info.Mode().IsRegular() {
		return fault.New("Not a regular file", "Only regular files can be read, but its mode is %s.", info.Mode()).At(position)
	}
	if info.Size() > MaxFileBytes {
		return fault.New("File is too large", "A file may hold at most %d MiB, but this one has %d bytes.",
			MaxFileBytes>>20, info.Size()).At(position)
	}
	return nil
}

func realPath(location string) (string, error) {
	absolute, err := filepath.Abs(location)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(absolute)
}

func executable(info fs.FileInfo) bool { return info.Mode()&0o111 != 0 }

// Unreadable turns an error of the file system into a fault at location.
func Unreadable(location string, err error) fault.Fault {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fault.New("Cannot read source", "%v.", err).At(fault.Position{File: filepath.ToSlash(location)})
}
