package outdir_test

import (
	"context"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/outdir"
)

type contents = map[string]string

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func target(dir string, files contents) outdir.Target {
	wanted := outdir.Target{Dir: dir, Owner: "plant"}
	for _, path := range slices.Sorted(maps.Keys(files)) {
		wanted.Files = append(wanted.Files, feature.File{Path: path, Content: files[path]})
	}
	return wanted
}

func sync(t *testing.T, record outdir.Record, wanted outdir.Target) outdir.Record {
	t.Helper()
	record, faults := new(outdir.Writer).Sync(t.Context(), record, wanted)
	must(t, faults.Err())
	return record
}

func put(t *testing.T, dir string, files contents) {
	t.Helper()
	for path, content := range files {
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, path)), 0o755))
		must(t, os.WriteFile(filepath.Join(dir, path), []byte(content), 0o644))
	}
}

func expect(t *testing.T, dir string, want contents) {
	t.Helper()
	got := contents{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			data, _ := os.ReadFile(filepath.Join(dir, path))
			got[path] = string(data)
		}
		return err
	}))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatal(diff)
	}
}

func TestOnlyOurOwnFilesAreRemoved(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, contents{"a/mine": "user", "same": "1"})
	record := sync(t, outdir.Record{}, target(dir, contents{"a/x": "1", "a/edited": "1", "b/deep/y": "1", "same": "1"}))
	record = sync(t, record, target(dir, contents{"a/x": "1", "a/edited": "1", "b/deep/y": "1", "same": "2"}))
	put(t, dir, contents{"a/edited": "user"})
	_, warnings := new(outdir.Writer).Sync(t.Context(), record, outdir.Target{})
	expect(t, dir, contents{"a/mine": "user", "a/edited": "user", "same": "2"})
	if _, err := os.Stat(filepath.Join(dir, "b")); err == nil || len(warnings) != 1 || warnings.Err() != nil {
		t.Errorf("an empty folder is left, or the warnings are %v", warnings)
	}
}

func TestNothingIsWrittenIfAFileOfTheUserIsInTheWay(t *testing.T) {
	for _, theirs := range []contents{{"z/x": "other"}, {"z": "a file"}, {"z/x/y": "in a folder"}} {
		dir := t.TempDir()
		put(t, dir, theirs)
		wanted := target(dir, contents{"a": "1", "z/x": "1"})
		_, faults := new(outdir.Writer).Sync(t.Context(), outdir.Record{}, wanted)
		if expect(t, dir, theirs); !strings.Contains(faults.Error(), "did not write") || (outdir.Record{}).Check(wanted) == nil {
			t.Errorf("%v: %v", theirs, faults)
		}
	}
}

func TestLinksAreNotWrittenThrough(t *testing.T) {
	outside := t.TempDir()
	put(t, outside, contents{"x": "private"})
	for link, to := range map[string]string{"a": outside, "a/x": filepath.Join(outside, "x")} {
		dir := t.TempDir()
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, link)), 0o755))
		must(t, os.Symlink(to, filepath.Join(dir, link)))
		if _, faults := new(outdir.Writer).Sync(t.Context(), outdir.Record{}, target(dir, contents{"a/x": "1"})); faults.Err() == nil {
			t.Errorf("the link %s was accepted", link)
		}
		expect(t, outside, contents{"x": "private"})
	}
}

func TestModesAndDrift(t *testing.T) {
	dir := t.TempDir()
	wanted := target(dir, contents{"edited": "1", "gone": "1", "run": "1", "secret": "1"})
	wanted.Files[2].Executable, wanted.Files[3].Marks = true, mark.Secret
	record := sync(t, outdir.Record{}, wanted)
	put(t, dir, contents{"edited": "2", "new": "the user's"})
	must(t, os.Remove(filepath.Join(dir, "gone")))
	must(t, os.Chmod(filepath.Join(dir, "secret"), 0o644))
	if diff := cmp.Diff(contents{"edited": "edited", "gone": "deleted", "secret": "mode changed"}, record.Drift()); diff != "" {
		t.Error(diff)
	}
	record = sync(t, record, wanted)
	run, _ := os.Stat(filepath.Join(dir, "run"))
	secret, _ := os.Stat(filepath.Join(dir, "secret"))
	if run.Mode()&0o100 == 0 || secret.Mode() != 0o600 || len(record.Drift()) > 0 {
		t.Errorf("modes %v and %v, drift %v", run.Mode(), secret.Mode(), record.Drift())
	}
}

func TestFilesAndFoldersChangePlacesAndTheOutputMoves(t *testing.T) {
	first, second := filepath.Join(t.TempDir(), "out"), t.TempDir()
	var record outdir.Record
	for _, files := range []contents{{"a": "1"}, {"a/b": "2"}, {"a": "3"}} {
		record = sync(t, record, target(first, files))
		expect(t, first, files)
	}
	record = sync(t, record, target(first+"/.", contents{"a": "4"}))
	sync(t, record, target(second, contents{"a": "5"}))
	if _, err := os.Stat(first); err == nil {
		t.Error("the folder that was made for the output is left")
	}
	expect(t, second, contents{"a": "5"})
}

// stopsAfter is cancelled once it has been asked so many times, which is once a file.
type stopsAfter struct {
	context.Context
	files *int
}

func (s stopsAfter) Err() error {
	if *s.files--; *s.files < 0 {
		return context.Canceled
	}
	return nil
}

func TestNextRunRecoversWhereverAWriteStops(t *testing.T) {
	for written := range 3 {
		dir := t.TempDir()
		put(t, dir, contents{"mine": "user"})
		record := sync(t, outdir.Record{}, target(dir, contents{"a": "1", "old": "1"}))
		_, faults := new(outdir.Writer).Sync(stopsAfter{t.Context(), &written}, record, target(dir, contents{"a": "2", "b": "2", "c": "2"}))
		if faults.Err() == nil || len(record.Drift()) == 0 {
			t.Fatalf("the write did not stop, or left no trace: %v", faults)
		}
		record = sync(t, record, target(dir, contents{"a": "3", "b": "3"}))
		expect(t, dir, contents{"a": "3", "b": "3", "mine": "user"})
		sync(t, record, outdir.Target{})
		expect(t, dir, contents{"mine": "user"})
	}
}

func TestFileThatChangesHandsIsNotRemoved(t *testing.T) {
	dir, files := t.TempDir(), contents{"moved/a": "1"}
	former := sync(t, outdir.Record{}, target(dir, files))
	var apply outdir.Writer
	_, first := apply.Sync(t.Context(), outdir.Record{}, target(dir, files))
	_, second := apply.Sync(t.Context(), former, outdir.Target{})
	must(t, append(first, second...).Err())
	expect(t, dir, files)
}

func TestOutputMayNotLandInASource(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, contents{"db/manifest.yaml": ""})
	features := []*feature.Feature{{Sources: []string{filepath.Join(dir, "db")}}}
	for output, refused := range map[string]bool{".": true, "db/new/out": true, "out": false} {
		if err := target(filepath.Join(dir, output), contents{"db/a": ""}).CheckOutside(features); (err != nil) != refused {
			t.Errorf("%s: %v", output, err)
		}
	}
}
