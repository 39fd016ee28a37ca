package main

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/Masterminds/semver/v3"
)

const project = "terraform-provider-patchbay"

type release struct {
	source, out, version string
	// platforms are written as Terraform does: "linux_amd64".
	platforms []string
	compile   func(ctx context.Context, source, version, platform string) ([]byte, error)
}

func (r release) check() error {
	if _, err := semver.StrictNewVersion(r.version); err != nil {
		return fmt.Errorf("-version must be a semantic version such as 1.2.3, but it is %q", r.version)
	}
	for _, platform := range r.platforms {
		if parts := strings.Split(platform, "_"); len(parts) != 2 || slices.Contains(parts, "") {
			return fmt.Errorf("a platform is written like linux_amd64, but one is %q", platform)
		}
	}
	return nil
}

// write leaves the checksums for last, so that a folder that has them holds a whole release.
func (r release) write(ctx context.Context) error {
	if err := r.check(); err != nil {
		return err
	}
	license, licenseErr := os.ReadFile(filepath.Join(r.source, "LICENSE"))
	manifest, manifestErr := os.ReadFile(filepath.Join(r.source, "terraform-registry-manifest.json"))
	if err := errors.Join(licenseErr, manifestErr, os.MkdirAll(r.out, 0o755)); err != nil {
		return err
	}
	if err := os.Remove(r.path("SHA256SUMS")); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	var sums []byte
	add := func(suffix string, content []byte) error {
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(content), filepath.Base(r.path(suffix)))
		return os.WriteFile(r.path(suffix), content, 0o644)
	}
	for _, platform := range slices.Compact(slices.Sorted(slices.Values(r.platforms))) {
		archive, err := r.archive(ctx, platform, license)
		if err != nil {
			return err
		}
		if err := add(platform+".zip", archive); err != nil {
			return err
		}
	}
	if err := add("manifest.json", manifest); err != nil {
		return err
	}
	return os.WriteFile(r.path("SHA256SUMS"), sums, 0o644)
}

func (r release) path(suffix string) string {
	return filepath.Join(r.out, project+"_"+r.version+"_"+suffix)
}

func (r release) archive(ctx context.Context, platform string, license []byte) ([]byte, error) {
	program, err := r.compile(ctx, r.source, r.version, platform)
	if err != nil {
		return nil, err
	}
	name := project + "_v" + r.version
	if strings.HasPrefix(platform, "windows_") {
		name += ".exe"
	}
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	err = errors.Join(addFile(archive, "LICENSE", 0o644, license), addFile(archive, name, 0o755, program), archive.Close())
	return packed.Bytes(), err
}

func addFile(archive *zip.Writer, name string, mode fs.FileMode, content []byte) error {
	// The earliest day that a zip can hold stands for no time at all.
	header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)}
	header.SetMode(mode)
	file, err := archive.CreateHeader(header)
	if err == nil {
		_, err = file.Write(content)
	}
	return err
}
