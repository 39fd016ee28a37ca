package outdir

import (
	"context"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sync"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

// Writer does the writing of one apply. Its zero value is ready for use.
type Writer struct {
	// turn makes architectures that share a folder take turns, so each sees what the other has written.
	turn sync.Mutex
	// wanted holds the real paths of all files placed so far. One that has passed from one architecture to another,
	// or to a replacement that was created first, must not be removed by its former owner.
	wanted map[string]bool
}

// Target is where an architecture's files are to lie. An empty Dir means nowhere.
type Target struct {
	Dir, Owner string
	Files      []feature.File
}

// at returns what is recorded about the target's folder, which is nothing if the output moves.
func (r Record) at(target Target) (_ Record, moves bool) {
	if r.Dir != "" && (r.Dir == target.Dir || target.Dir != "" && realPath(r.Dir) == realPath(target.Dir)) {
		r.Dir = target.Dir
		return r, false
	}
	return Record{Dir: target.Dir, Owner: target.Owner}, r.Dir != ""
}

// Check returns what would stop Sync. It passes over files whose content is not known yet.
func (r Record) Check(target Target) error {
	if target.Dir == "" {
		return nil
	}
	prior, _ := r.at(target)
	return within(target.Dir, func(root *os.Root) error {
		return slices.DeleteFunc(newPlan(root, prior, target.Files).faults, func(f fault.Fault) bool { return f.Warning }).Err()
	})
}

// Sync writes the target's files and removes those that are no longer wanted, and returns the new record.
// It writes nothing if it would have to overwrite a file of the user's. The faults may be warnings only.
func (w *Writer) Sync(ctx context.Context, r Record, target Target) (Record, fault.List) {
	w.turn.Lock()
	defer w.turn.Unlock()
	next, moves := r.at(target)
	var faults fault.List
	if moves {
		if err := r.Check(target); err != nil {
			return r, fault.From(err)
		}
		_, faults = w.sync(ctx, r, nil)
		if r.MadeDir {
			_ = os.Remove(filepath.Clean(r.Dir)) // This fails, as it should, if anything is left in it.
		}
	}
	if target.Dir == "" || faults.Err() != nil {
		return next, faults
	}
	if _, err := os.Stat(target.Dir); isAbsent(err) {
		next.MadeDir = true
	}
	if err := os.MkdirAll(target.Dir, 0o755); err != nil {
		return r, fault.From(failure("write", target.Dir, "", err))
	}
	var more fault.List
	next.Files, more = w.sync(ctx, next, target.Files)
	return next, append(faults, more...)
}

func (w *Writer) sync(ctx context.Context, r Record, files []feature.File) (written map[string]Entry, faults fault.List) {
	faults.Add(within(r.Dir, func(root *os.Root) error {
		if root == nil {
			return nil
		}
		p := newPlan(root, r, files)
		if written, faults = p.next, p.faults; faults.Err() != nil {
			return nil
		}
		dir := realPath(r.Dir)
		maps.DeleteFunc(p.stale, func(file string, _ bool) bool { return w.wanted[filepath.Join(dir, file)] })
		if w.wanted == nil {
			w.wanted = map[string]bool{}
		}
		for file := range p.next {
			w.wanted[filepath.Join(dir, file)] = true
		}
		return p.run(ctx)
	}))
	return written, faults
}

func (p *plan) run(ctx context.Context) error {
	dir, owner := p.prior.Dir, p.prior.Owner
	for file := range p.journal {
		_ = p.root.Remove(temporaryPath(file)) // Most have none.
	}
	for _, file := range p.writes {
		if entry := p.next[file.Path]; !entry.Found {
			p.journal[file.Path] = append(p.journal[file.Path], entry.SHA256)
		}
	}
	if len(p.writes) > 0 {
		if err := p.journal.save(p.root, owner); err != nil {
			return failure("write", dir, "", err)
		}
	}
	for _, file := range document.SortedKeys(p.stale) {
		if err := p.remove(file); err != nil {
			return failure("remove", dir, file, err)
		}
	}
	for _, file := range p.writes {
		err := ctx.Err()
		if err == nil {
			err = replaceFile(p.root, file.Path, file.Content, p.next[file.Path].mode())
		}
		if err != nil {
			return failure("write", dir, file.Path, err)
		}
	}
	if err := p.root.Remove(journalPath(owner)); err != nil && !isAbsent(err) {
		return failure("remove", dir, journalPath(owner), err)
	}
	return nil
}

// remove takes a file away, and the folders that this leaves empty.
func (p *plan) remove(file string) error {
	if err := p.root.Remove(file); err != nil && !isAbsent(err) {
		return err
	}
	for folder := path.Dir(file); folder != "."; folder = path.Dir(folder) {
		if info, err := p.root.Lstat(folder); err == nil && (!info.IsDir() || p.root.Remove(folder) != nil) {
			break
		}
	}
	return nil
}
