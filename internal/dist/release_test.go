package main

import (
	"archive/zip"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"sigs.k8s.io/yaml"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

const thisPlatform = runtime.GOOS + "_" + runtime.GOARCH

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func folderOf(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// pretend packs the repository with the platform's name in place of each program, since compiling takes minutes.
func pretend(t *testing.T) release {
	return release{
		source: corpus.Repository(t), out: t.TempDir(), version: "1.2.3", platforms: strings.Split(allPlatforms, ","),
		compile: func(_ context.Context, _, _, platform string) ([]byte, error) { return []byte(platform), nil },
	}
}

func written(t *testing.T, r release) release {
	t.Helper()
	if err := r.write(t.Context()); err != nil {
		t.Fatal(err)
	}
	return r
}

func TestTheFilesAreThoseThatTheRegistryTakes(t *testing.T) {
	r := written(t, pretend(t))
	var want string
	for _, suffix := range strings.Fields(strings.ReplaceAll(allPlatforms+",", ",", ".zip ") + "manifest.json") {
		name := "terraform-provider-patchbay_1.2.3_" + suffix
		want += fmt.Sprintf("%x  %s\n", sha256.Sum256(must(os.ReadFile(filepath.Join(r.out, name)))), name)
	}
	if diff := cmp.Diff(want, string(must(os.ReadFile(r.path("SHA256SUMS"))))); diff != "" {
		t.Error(diff)
	}
	if manifest := string(must(os.ReadFile(r.path("manifest.json")))); !strings.Contains(manifest, `["6.0"]`) {
		t.Errorf("the manifest is %s", manifest)
	}
	for platform, extension := range map[string]string{"darwin_arm64": "", "windows_amd64": ".exe"} {
		archive := must(zip.OpenReader(r.path(platform + ".zip")))
		var got []string
		for _, file := range archive.File {
			got = append(got, fmt.Sprint(file.Mode(), " ", file.Modified.Year(), " ", file.Name))
		}
		_ = archive.Close()
		if want := []string{"-rw-r--r-- 1980 LICENSE", "-rwxr-xr-x 1980 terraform-provider-patchbay_v1.2.3" + extension}; !slices.Equal(got, want) {
			t.Errorf("%s holds %q", platform, got)
		}
	}
}

func TestARealBuildIsReproducibleAndTerraformInstallsIt(t *testing.T) {
	mirror := t.TempDir()
	var sums []string
	for _, out := range []string{t.TempDir(), filepath.Join(mirror, "registry.terraform.io", "patchbay", "patchbay")} {
		r := written(t, release{out: out, version: "1.2.3", platforms: []string{thisPlatform}, compile: goBuild,
			source: folderOf(t, map[string]string{
				"go.mod": "module small\n", "main.go": "package main\n\nvar version string\n\nfunc main() { print(version) }\n",
				"LICENSE": "", "terraform-registry-manifest.json": "{}",
			})})
		sums = append(sums, string(must(os.ReadFile(r.path("SHA256SUMS")))))
	}
	if sums[0] != sums[1] {
		t.Errorf("builds in two folders differ:\n%s\n%s", sums[0], sums[1])
	}

	dir := folderOf(t, map[string]string{
		"main.tf":      strings.Replace(tftest.Requirements, "patchbay/", "registry.terraform.io/patchbay/", 1),
		"terraform.rc": fmt.Sprintf("provider_installation {\n  filesystem_mirror {\n    path = %q\n  }\n}\n", mirror),
	})
	initialize := exec.CommandContext(t.Context(), tftest.Binary(t), "-chdir="+dir, "init")
	initialize.Env = []string{"HOME=" + dir, "CHECKPOINT_DISABLE=1", "TF_CLI_CONFIG_FILE=" + filepath.Join(dir, "terraform.rc")}
	if output, err := initialize.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	program := filepath.Join(dir, ".terraform/providers/registry.terraform.io/patchbay/patchbay/1.2.3", thisPlatform, project+"_v1.2.3")
	if output, err := exec.CommandContext(t.Context(), program).CombinedOutput(); string(output) != "1.2.3" {
		t.Errorf("the installed program says %q, %v", output, err)
	}
}

func TestAFailedBuildLeavesNoChecksums(t *testing.T) {
	r := written(t, pretend(t))
	broken := errors.New("does not compile")
	r.compile = func(context.Context, string, string, string) ([]byte, error) { return nil, broken }
	if err := r.write(t.Context()); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(r.path("SHA256SUMS")); err == nil {
		t.Error("the checksums of the earlier build are still there")
	}
}

func TestWrongArgumentsAreRefused(t *testing.T) {
	for want, r := range map[string]release{
		`it is ""`: {}, `it is "1.2"`: {version: "1.2"}, `one is "linux/amd64"`: {version: "1.2.3", platforms: []string{"linux/amd64"}},
	} {
		if err := r.write(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %s, got %v", want, err)
		}
	}
}

func TestGoReleaserBuildsTheSamePlatforms(t *testing.T) {
	var config struct {
		Builds []struct{ Goos, Goarch []string }
	}
	if err := yaml.Unmarshal(must(os.ReadFile(filepath.Join(corpus.Repository(t), ".goreleaser.yml"))), &config); err != nil {
		t.Fatal(err)
	}
	var platforms []string
	for _, system := range config.Builds[0].Goos {
		for _, architecture := range config.Builds[0].Goarch {
			platforms = append(platforms, system+"_"+architecture)
		}
	}
	if got := strings.Join(platforms, ","); got != allPlatforms {
		t.Errorf("got %s", got)
	}
}
