package pull

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/opencontainers/go-digest"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/charttest"
)

const password = "Tr0ub4dor"

var packed = bytes.Repeat([]byte("archive "), 1000)

// TestMain keeps the tests from the logins of whoever runs them.
func TestMain(m *testing.M) {
	for _, name := range []string{"HELM_REGISTRY_CONFIG", "HELM_REPOSITORY_CONFIG", "DOCKER_CONFIG"} {
		if err := os.Setenv(name, filepath.Join(os.TempDir(), "patchbay-absent", name)); err != nil {
			panic(err)
		}
	}
	m.Run()
}

// fixture is a server that has version 1.0.0 of the chart "db", and an empty cache.
type fixture struct {
	*testing.T
	server  *charttest.Server
	source  Source
	options Options
}

func newFixture(t *testing.T, kind string) *fixture {
	server := charttest.NewServer(t)
	server.Publish("db", "1.0.0", packed)
	address := map[string]string{"registry": server.OCI("db"), "repository": server.Repository(), "archive": server.ArchiveURL("db", "1.0.0")}[kind]
	return &fixture{t, server, Source{address, "db", "1.0.0"}, Options{CacheDir: t.TempDir(), PlainHTTP: true}}
}

func each(t *testing.T, kinds string, test func(*fixture)) {
	for kind := range strings.FieldsSeq(kinds) {
		t.Run(kind, func(t *testing.T) { test(newFixture(t, kind)) })
	}
}

const (
	listedKinds = "registry repository"
	allKinds    = listedKinds + " archive"
)

func accept([]byte) error { return nil }

// pull uses a new Puller, as a new process would.
func (f *fixture) pull() (Archive, error) {
	puller := New(f.options)
	puller.pause = time.Millisecond
	return puller.Pull(f.Context(), f.source, accept)
}

func (f *fixture) expect(want []byte, downloads int32) Archive {
	f.Helper()
	got, err := f.pull()
	if err != nil || !bytes.Equal(got.Data, want) || got.Digest != digest.FromBytes(want) || f.server.Downloads.Load() != downloads {
		f.Fatalf("got %.20q and %v after %d downloads, want %.20q after %d", got.Data, err, f.server.Downloads.Load(), want, downloads)
	}
	return got
}

func (f *fixture) expectFailure(fragments ...string) {
	f.Helper()
	_, err := f.pull()
	for _, fragment := range fragments {
		if err == nil || !strings.Contains(err.Error(), fragment) || strings.Contains(err.Error(), password) {
			f.Fatalf("got %v, want %q and no password", err, fragment)
		}
	}
}

func (f *fixture) cached(folder string) []string {
	files, _ := filepath.Glob(filepath.Join(f.options.CacheDir, folder, "*"))
	return files
}

func TestPinnedChartIsPulledOnceAndThenNeedsNoServer(t *testing.T) {
	each(t, allKinds, func(f *fixture) {
		f.expect(packed, 1)
		requests := f.server.Requests.Load()
		if got := f.expect(packed, 1); !got.Cached || f.server.Requests.Load() != requests {
			f.Errorf("the server was asked again")
		}
		f.server.Close()
		f.expect(packed, 1)
	})
}

func TestVersionRanges(t *testing.T) {
	each(t, listedKinds, func(f *fixture) {
		for _, version := range []string{"1.9.0", "1.10.0+build.1", "2.0.0", "3.0.0-rc.1"} {
			f.server.Publish("db", version, []byte(version))
		}
		for i, step := range []struct{ wanted, picked string }{{"", "2.0.0"}, {"^1.0", "1.10.0+build.1"}, {">=0.0.0-0", "3.0.0-rc.1"}} {
			f.source.Version = step.wanted
			f.expect([]byte(step.picked), int32(i+1))
			if got := f.expect([]byte(step.picked), int32(i+1)); got.Version != step.picked {
				f.Errorf("%q gave the version %q", step.wanted, got.Version)
			}
		}
		f.server.Close()
		f.expectFailure("exact version")
		f.source.Version = "2.0.0"
		f.expect([]byte("2.0.0"), 3)
	})
}

func TestMissingVersion(t *testing.T) {
	each(t, listedKinds, func(f *fixture) {
		for version, want := range map[string]string{"9.9.9": `are: "1.0.0"`, "^2": `are: "1.0.0"`, "newest": "neither a version"} {
			f.source.Version = version
			f.expectFailure(`"`+version+`"`, want)
		}
	})
}

func TestBadSources(t *testing.T) {
	f := newFixture(t, "registry")
	f.server.Push(http.MethodPut, "image/manifests/1.0.0", "application/vnd.oci.image.manifest.v1+json", []byte(`{"schemaVersion":2,"layers":[]}`))
	withLogin := "://me:" + password + "@" + f.server.Host()
	for source, want := range map[Source]string{
		{f.server.Repository(), "other", ""}:                            `no chart "other". Its charts are: "db"`,
		{f.server.Repository(), "", ""}:                                 "name is needed",
		{f.server.URL + "/elsewhere", "db", ""}:                         "no index.yaml",
		{f.server.ArchiveURL("db", "2") + "?token=" + password, "", ""}: "404 Not Found",
		{f.server.OCI("other"), "", "1.0.0"}:                            "are: none",
		{f.server.OCI("image"), "", "1.0.0"}:                            "container image",
		{f.server.OCI("db") + ":1.0.0", "", "2.0.0"}:                    `names the version "1.0.0"`,
		{"oci://" + f.server.Host(), "db", ""}:                          "oci://host/path/chart",
		{"ftp://" + f.server.Host(), "db", ""}:                          "starts with oci://",
		{"http" + withLogin, "db", ""}:                                  "holds a login",
		{"http" + withLogin + ":x", "db", ""}:                           "not a valid URL",
	} {
		f.source = source
		f.expectFailure(want)
	}
	f.source, f.options.PlainHTTP = Source{Address: f.server.OCI("db")}, false
	f.expectFailure("helm.plain_http")
}

func TestChartInAnIndexOfManifests(t *testing.T) {
	f := newFixture(t, "registry")
	const indexType = "application/vnd.oci.image.index.v1+json"
	f.server.Push(http.MethodPut, "db/manifests/2.0.0", indexType, fmt.Appendf(nil,
		`{"schemaVersion":2,"manifests":[{"mediaType":"application/vnd.oci.image.manifest.v1+json","digest":%q,"size":1}]}`,
		f.server.Publish("db", "1.0.0", packed)))
	f.source.Version = "2.0.0"
	f.expect(packed, 1)
}

func TestIndexThatPointsAtARegistry(t *testing.T) {
	f := newFixture(t, "repository")
	f.server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.URL.Path != "/index.yaml" {
			next.ServeHTTP(w, r)
			return
		}
		_, _ = fmt.Fprintf(w, `{"entries": {"db": [{"version": "1.0.0", "urls": ["%s:1.0.0"]}]}}`, f.server.OCI("db"))
	})
	f.source.Address = f.server.URL
	f.expect(packed, 1)
}

func TestDigestMustAgreeWithTheVersion(t *testing.T) {
	f := newFixture(t, "registry")
	f.source.Address += "@" + f.server.Publish("db", "2.0.0", []byte("two")).String()
	f.expectFailure(`Version "1.0.0"`, "has the digest")
	f.source.Version = "2.0.0"
	f.expect([]byte("two"), 1)
}

func TestCorruptCacheIsPulledAgain(t *testing.T) {
	each(t, allKinds, func(f *fixture) {
		damage := func(folder string) {
			if err := os.WriteFile(f.cached(folder)[0], []byte(`{"digest": "sha256:../x"}`), 0o600); err != nil {
				f.Fatal(err)
			}
		}
		f.expect(packed, 1)
		damage("blobs")
		f.expect(packed, 2)
		damage("pins")
		if got, err := f.pull(); err != nil || !bytes.Equal(got.Data, packed) {
			f.Fatalf("after a damaged pin: %v", err)
		}
		damage("blobs")
		f.server.Close()
		f.expectFailure("no intact copy")
	})
}

func TestRefusedArchiveIsNotCached(t *testing.T) {
	f := newFixture(t, "archive")
	_, err := New(f.options).Pull(f.Context(), f.source, func([]byte) error { return errors.New("a login page") })
	if err == nil || len(f.cached("blobs")) != 0 {
		t.Errorf("got %v, and cached %v", err, f.cached("blobs"))
	}
}

func TestCacheThatCannotBeWritten(t *testing.T) {
	f := newFixture(t, "registry")
	f.expect(packed, 1)
	file := f.cached("blobs")[0]
	f.options.CacheDir = file
	f.expectFailure("helm.cache_dir")
	f.options.CacheDir = ""
	for _, name := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, file)
	}
	f.expect(packed, 3)
}

func TestCacheInTheHomeFolder(t *testing.T) {
	f, home := newFixture(t, "archive"), t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	f.options.CacheDir = "~/charts"
	f.expect(packed, 1)
	f.options.CacheDir = filepath.Join(home, "charts")
	f.expect(packed, 1)
}

func TestRepublishedVersion(t *testing.T) {
	each(t, listedKinds, func(f *fixture) {
		planned := f.expect(packed, 1)
		confirm := func() error { return New(f.options).Confirm(f.Context(), f.source, planned.Digest) }
		if err := confirm(); err != nil {
			f.Fatal(err)
		}
		f.server.Publish("db", "1.0.0", []byte("other"))
		f.expect(packed, 1)
		if err := confirm(); err == nil || !strings.Contains(err.Error(), "published again") {
			f.Fatalf("got %v", err)
		}
		f.expect([]byte("other"), 2)
		if f.server.Close(); confirm() != nil {
			f.Error("a server that is gone is an error")
		}
	})
}

func TestGoroutinesAndProcessesShareOneDownload(t *testing.T) {
	if cache := os.Getenv("PATCHBAY_TEST_CACHE"); cache != "" {
		f := &fixture{T: t, source: Source{Address: os.Getenv("PATCHBAY_TEST_CHART"), Version: "1.0.0"}, options: Options{CacheDir: cache, PlainHTTP: true}}
		if got, err := f.pull(); err != nil || !bytes.Equal(got.Data, packed) {
			t.Fatal(err)
		}
		return
	}
	f := newFixture(t, "registry")
	f.server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		time.Sleep(150 * time.Millisecond) // So that the others arrive while it is under way.
		next.ServeHTTP(w, r)
	})
	var running sync.WaitGroup
	for range 4 {
		running.Go(func() {
			child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
			child.Env = append(os.Environ(), "PATCHBAY_TEST_CACHE="+f.options.CacheDir, "PATCHBAY_TEST_CHART="+f.source.Address)
			if output, err := child.CombinedOutput(); err != nil {
				t.Errorf("%v\n%s", err, output)
			}
		})
		running.Go(func() {
			if _, err := f.pull(); err != nil {
				t.Error(err)
			}
		})
	}
	running.Wait()
	f.expect(packed, 1)
}

func FuzzIndex(f *testing.F) {
	f.Add(`{entries: {db: [{version: 1.0.0, urls: [db.tgz], digest: abc}, null]}}`, "^1")
	f.Fuzz(func(t *testing.T, text, version string) {
		index, err := parseIndex([]byte(text))
		if err != nil {
			return
		}
		from, _ := New(Options{}).origin(Source{"http://127.0.0.1/charts", "db", version})
		if entry, err := from.(repository).choose(index); err == nil && (len(entry.URLs) == 0 || strings.ContainsAny(entry.digest().String(), `/\.`)) {
			t.Errorf("chose %v", entry)
		}
	})
}
