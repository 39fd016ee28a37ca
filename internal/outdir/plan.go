package outdir

import (
	"io/fs"
	"os"
	"path"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// plan is what must be done to a folder. Making it changes nothing.
type plan struct {
	root    *os.Root
	prior   Record
	journal journal

	next   map[string]Entry
	writes []feature.File
	// stale files are ours, are as we left them, and are no longer wanted.
	stale  map[string]bool
	faults fault.List
}

func newPlan(root *os.Root, prior Record, files []feature.File) *plan {
	p := &plan{root: root, prior: prior, journal: readJournal(root, prior.Owner), next: Recorded(Target{Files: files}).Files, stale: map[string]bool{}}
	for _, file := range append(document.SortedKeys(prior.Files), document.SortedKeys(p.journal)...) {
		if _, wanted := p.next[file]; !wanted && !p.stale[file] {
			p.retire(file)
		}
	}
	for _, file := range files {
		if !file.Marks.Has(mark.Unknown) {
			p.place(file)
		}
	}
	return p
}

func (p *plan) retire(file string) {
	entry, recorded := p.prior.Files[file]
	switch found, err := inspect(p.root, file); {
	case err != nil:
		p.faults.Add(fault.Warn("File is left in place", "It cannot be read, so it is not removed: %v.", err).At(position(p.prior.Dir, file)))
	case !found.exists, p.journal.vouchesFor(file, found.sha256), !entry.Found && found.sha256 == entry.SHA256 && recorded:
		p.stale[file] = true
	case recorded && !entry.Found:
		p.faults.Add(fault.Warn("Edited file is left in place", "This file is no longer rendered, but it was edited after "+
			"it was written, so it is not removed.").At(position(p.prior.Dir, file)))
	}
}

func (p *plan) place(file feature.File) {
	found, err := inspect(p.root, file.Path)
	if err != nil {
		p.faults.Add(failure("write", p.prior.Dir, file.Path, err))
		return
	}
	entry, recorded := p.prior.Files[file.Path]
	ours := recorded && !entry.Found || p.journal.vouchesFor(file.Path, found.sha256)
	wanted := p.next[file.Path]
	switch {
	case found.sha256 == wanted.SHA256:
		wanted.Found = !ours
		if p.next[file.Path] = wanted; found.hasModeOf(wanted) {
			return
		}
	case !found.exists:
		if blocker := p.blocker(file.Path); blocker != "" {
			p.refuse(blocker, "a file that is in the way of "+file.Path)
		}
	case found.mode.IsDir():
		if !p.holdsOnlyStale(file.Path) {
			p.refuse(file.Path, "a folder")
		}
	case found.sha256 == "":
		p.refuse(file.Path, "a link or a special file")
	case !ours && found.sha256 != entry.SHA256:
		p.refuse(file.Path, "a file with other content")
	case !ours:
		// It holds no more than an earlier rendering, so it is kept up to date, but it stays the user's.
		wanted.Found = true
		p.next[file.Path] = wanted
	}
	p.writes = append(p.writes, file)
}

func (p *plan) refuse(file, what string) {
	p.faults.Add(fault.New("Output would overwrite a file", "This is %s, which this architecture did not write. "+
		"Move it away, or choose another output_dir.", what).At(position(p.prior.Dir, file)))
}

// blocker returns a file of the user's that stands where a folder is needed.
func (p *plan) blocker(file string) string {
	for folder := path.Dir(file); folder != "." && p.root != nil; folder = path.Dir(folder) {
		if info, err := p.root.Stat(folder); err == nil && !info.IsDir() && !p.stale[folder] {
			return folder
		}
	}
	return ""
}

func (p *plan) holdsOnlyStale(folder string) bool {
	stale := 0
	err := fs.WalkDir(p.root.FS(), folder, func(file string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(entry.Name(), ".patchbay-") {
			return err
		}
		if stale++; !p.stale[file] {
			return fs.ErrExist
		}
		return nil
	})
	return err == nil && stale > 0
}
