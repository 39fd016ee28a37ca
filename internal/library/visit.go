package library

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// isManifest reports whether a file of this name makes its folder one feature, whose subfolders are its own business.
func isManifest(name string) bool { return name == "manifest.yaml" || name == "manifest.yml" }

// visit collects what folders hold, and the folders that are still to be looked into.
type visit struct {
	loader         *feature.Loader
	entries        []Entry
	warnings       fault.List
	folders, links []place
}

func (v *visit) folder(folder place) {
	members, err := os.ReadDir(folder.location)
	if err != nil {
		v.warn(folder, source.Unreadable(folder.location, err))
		return
	}
	// Plain Kubernetes objects go by the name of a manifest too.
	declaresFeature := func(member fs.DirEntry) bool {
		return isManifest(member.Name()) && v.recognized(folder.child(member.Name()))
	}
	if slices.ContainsFunc(members, declaresFeature) && v.describe(folder) {
		return
	}
	var files []place
	for _, member := range members {
		name := member.Name()
		if isManifest(name) || strings.HasPrefix(name, ".") || name == "node_modules" {
			continue
		}
		// A README may quote a feature.
		_, isDocument := document.SyntaxOf(name)
		if child := folder.child(name); !v.enqueue(child, member) && isDocument && v.recognized(child) {
			files = append(files, child)
		}
	}
	if len(files) > 0 {
		v.looseFiles(folder, files)
	}
}

func (v *visit) recognized(file place) bool {
	_, err := v.loader.Detect(file.location)
	return err == nil
}

// enqueue keeps a folder, or a link to one, for later, and reports whether it did.
func (v *visit) enqueue(child place, member fs.DirEntry) bool {
	if member.IsDir() {
		v.folders = append(v.folders, child)
		return true
	}
	if member.Type()&fs.ModeSymlink == 0 {
		return false
	}
	target, info, err := resolve(child.location)
	if err != nil {
		v.warn(child, err)
		return false
	}
	if info.IsDir() {
		v.links = append(v.links, target)
	}
	return info.IsDir()
}

// looseFiles lists the features that files declare without a manifest. Their source is the folder, since the rest
// of such a feature is often in other files. If the folder cannot be read as a whole, each file is tried alone.
func (v *visit) looseFiles(folder place, files []place) {
	outlines, err := v.loader.Describe(folder.location)
	// Those of subfolders are found there.
	outlines = slices.DeleteFunc(slices.Clone(outlines), func(outline feature.Outline) bool {
		return filepath.Dir(filepath.FromSlash(outline.Position.File)) != folder.location
	})
	if err == nil && len(outlines) > 0 {
		v.keep(folder, outlines)
		return
	}
	warned := len(v.warnings)
	for _, file := range files {
		v.describe(file)
	}
	if len(v.warnings) == warned {
		v.warn(folder, err)
	}
}

// describe lists the features of a source, and reports whether it could be read.
func (v *visit) describe(at place) bool {
	outlines, err := v.loader.Describe(at.location)
	v.warn(at, err)
	v.keep(at, outlines)
	return err == nil
}

func (v *visit) keep(at place, outlines []feature.Outline) {
	for _, outline := range outlines {
		v.entries = append(v.entries, Entry{Outline: outline, Source: filepath.ToSlash(at.location), real: at.real})
	}
}

// warn makes one warning of all that is wrong with a source. Its summary names the source, because Terraform shows
// only the first of the warnings that share a summary.
func (v *visit) warn(at place, err error) {
	var details []string
	for _, found := range fault.From(err) {
		if !found.Warning {
			details = append(details, found.Error())
		}
	}
	if len(details) > 0 {
		v.warnings.Add(fault.Warn("Cannot read "+filepath.ToSlash(at.location), "%s\nThe rest of the library is listed.",
			strings.Join(details, "\n")))
	}
}
