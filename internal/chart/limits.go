package chart

import (
	"archive/tar"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// maxNesting is how many archives may lie within each other.
const maxNesting = 16

// unpackedSize adds up a chart and the archives of its sub-charts without keeping them. Helm limits each archive
// alone and counts no files, so a small download could otherwise fill the memory.
type unpackedSize struct {
	files int
	bytes int64
}

// addArchive also returns the archive's Chart.yaml, or nil.
func (s *unpackedSize) addArchive(archive io.Reader, depth int) (metadata []byte, err error) {
	if depth > maxNesting {
		return nil, tooLarge(fmt.Sprintf("%d levels of sub-charts", maxNesting))
	}
	unzipped, err := gzip.NewReader(archive)
	if err != nil {
		return nil, fault.New("Not a chart", "A packaged chart is a tar archive compressed with gzip, and this is not.")
	}
	for entries := tar.NewReader(unzipped); ; {
		header, err := entries.Next()
		if errors.Is(err, io.EOF) {
			return metadata, nil
		}
		if err != nil {
			return nil, damaged(err)
		}
		_, name, _ := strings.Cut(strings.ReplaceAll(header.Name, `\`, "/"), "/")
		if err := s.addFile(name, header.Size, entries, depth); err != nil {
			return nil, err
		}
		if path.Clean(name) == chartFile {
			if metadata, err = io.ReadAll(entries); err != nil {
				return nil, damaged(err)
			}
		}
	}
}

func (s *unpackedSize) addFile(name string, size int64, data io.Reader, depth int) error {
	s.files++
	s.bytes += size
	switch {
	case size > source.MaxFileBytes:
		return fault.New("Chart is too large", "A file may hold at most %d MiB, but the chart's %s has %d bytes.",
			source.MaxFileBytes>>20, name, size)
	case s.files > source.MaxFiles:
		return tooLarge(fmt.Sprintf("%d files", source.MaxFiles))
	case s.bytes > source.MaxBytes:
		return tooLarge(fmt.Sprintf("%d MiB", source.MaxBytes>>20))
	case isPackagedSubchart(name):
		_, err := s.addArchive(data, depth+1)
		return err
	}
	return nil
}

func isPackagedSubchart(name string) bool {
	folder, file := path.Split(path.Clean(name))
	return strings.HasPrefix(folder, "charts/") && path.Base(folder) == "charts" && path.Ext(file) == ".tgz" &&
		strings.IndexAny(file, "_.") != 0
}

func tooLarge(limit string) error {
	return fault.New("Chart is too large", "Unpacked, a chart may hold at most %s, and this one holds more.", limit)
}

func damaged(err error) error {
	return fault.New("Chart is damaged", "Its archive cannot be unpacked: %v.", err)
}
