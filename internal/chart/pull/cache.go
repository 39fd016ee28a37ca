package pull

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/opencontainers/go-digest"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// cache keeps archives under their digests in blobs/, and which digest a pinned version had in pins/. Files appear
// through a rename and are verified when read, so readers need no lock, and a damaged file is only a miss.
type cache struct {
	dir string
	// optional is set for the default folder. A machine without a writable home can still pull.
	optional bool
}

type pinRecord struct {
	Chart   string        `json:"chart"`
	Version string        `json:"version"`
	Digest  digest.Digest `json:"digest"`
}

func newCache(dir string) cache {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(dir, "~/") {
		dir = filepath.Join(home, dir[len("~/"):])
	}
	if dir != "" {
		return cache{dir: dir}
	}
	if home, err := os.UserCacheDir(); err == nil {
		dir = filepath.Join(home, "patchbay", "charts")
	}
	return cache{dir: dir, optional: true}
}

func (c cache) blobPath(of digest.Digest) string {
	return filepath.Join(c.dir, "blobs", of.Encoded()+".tgz")
}

func (c cache) pinPath(key string) string {
	return filepath.Join(c.dir, "pins", digest.FromString(key).Encoded()+".json")
}

func (c cache) blob(of digest.Digest) ([]byte, bool) {
	if c.dir == "" || of.Validate() != nil {
		return nil, false
	}
	data, err := os.ReadFile(c.blobPath(of))
	return data, err == nil && digest.FromBytes(data) == of
}

func (c cache) pinned(key string) (Archive, bool) {
	var record pinRecord
	text, err := os.ReadFile(c.pinPath(key))
	if err != nil || json.Unmarshal(text, &record) != nil || record.Chart != key {
		return Archive{}, false
	}
	data, found := c.blob(record.Digest)
	return Archive{Data: data, Digest: record.Digest, Version: record.Version, Cached: true}, found
}

// lock makes others wait rather than download the same chart. The system releases it if the process dies.
func (c cache) lock(ctx context.Context, key string) (unlock func(), err error) {
	const poll = 20 * time.Millisecond
	if c.dir == "" {
		return func() {}, nil
	}
	lock := flock.New(filepath.Join(c.dir, "locks", digest.FromString(key).Encoded()))
	if os.MkdirAll(filepath.Dir(lock.Path()), 0o700) == nil {
		// A file system without locks costs a second download at worst, and store reports one that is read-only.
		_, _ = lock.TryLockContext(ctx, poll)
	}
	if err := ctx.Err(); err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	return func() { _ = lock.Close() }, nil
}

func (c cache) store(key string, archive Archive) error {
	if c.dir == "" {
		return nil
	}
	record, err := json.Marshal(pinRecord{Chart: key, Version: archive.Version, Digest: archive.Digest})
	if err == nil && !archive.Cached {
		err = replaceFile(c.blobPath(archive.Digest), archive.Data)
	}
	if err == nil {
		err = replaceFile(c.pinPath(key), record)
	}
	if err != nil && !c.optional && !archive.Cached {
		return fault.New("Cannot write the chart cache", "%v. Set the provider's helm.cache_dir to a folder that can be written.", err)
	}
	return nil
}

func (c cache) unpin(key string) error {
	if err := os.Remove(c.pinPath(key)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func replaceFile(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".partial-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	_, err = file.Write(data)
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
