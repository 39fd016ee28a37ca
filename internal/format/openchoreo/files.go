package openchoreo

import (
	"context"
	"path"
	"slices"
	"strconv"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/overlay"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/release"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// placed is an object with the path of its file, which a user's patch does not change.
type placed struct {
	*release.Object
	path string
}

// place gives a path to each object whose name is known or secret.
func place(rendered *release.Release) ([]placed, error) {
	var files []placed
	var faults fault.List
	taken := map[string]*release.Object{}
	for _, object := range rendered.Objects {
		var file string
		switch {
		case object.NameMarks.Has(mark.Secret):
			// File names are readable.
			file = feature.ManifestPath("sensitive", strconv.Itoa(object.Sequence+1))
		case object.NameMarks.Has(mark.Unknown):
			continue
		default:
			file = feature.ManifestPath(object.Kind, object.Name)
		}
		if path.Dir(file) != "manifests" || path.Clean(file) != file {
			faults.Add(fault.New("Object name is not valid", "A name cannot hold a slash, but %s gives %s.", object.Origin, object).At(object.Position))
		}
		if object.Plane == manifest.ObservabilityPlane {
			file = "observability/" + path.Base(file)
		}
		if other := taken[file]; other != nil {
			faults.Add(fault.New("Two objects have one name", "Both %s (%s) and %s render %s, to the file %s. Rename one.",
				other.Origin, other.Position, object.Origin, object, file).At(object.Position))
		}
		taken[file] = object
		files = append(files, placed{object, file})
	}
	return files, faults.Err()
}

// patch applies the user's patches. They come before the rollout hash, so a patched ConfigMap restarts the pods.
func (r *renderer) patch(rendered *release.Release) ([]placed, error) {
	files, err := place(rendered)
	if err != nil || r.patches == nil {
		return files, err
	}
	paths := make([]string, len(files))
	for i, file := range files {
		paths[i] = file.path
	}
	entries, err := patch.ByFile(r.patches, paths)
	if err != nil && rendered.Incomplete() {
		// A patch may name a file that is not there yet.
		for _, file := range files {
			file.Amend(mark.With(nil, overlay.Pending(file.Value(), r.patches)))
		}
		return files, nil
	}
	if err != nil {
		return nil, err
	}
	var faults fault.List
	for _, entry := range entries {
		file := files[slices.Index(paths, entry.Path)]
		patched, err := patch.Apply(expr.CanonicalNumbers(file.Value()), entry.Operations)
		if faults.Add(entry.Blame(err)); err == nil {
			file.Amend(patched)
		}
	}
	return files, faults.Err()
}

// Output writes one file for each object.
func (r *rendering) Output(context.Context) (feature.Output, error) {
	output := feature.Output{Incomplete: r.release.Incomplete(), Warnings: append(r.warnings, r.release.Seal()...)}
	for _, file := range r.files {
		written := feature.ObjectFile(file.path, file.Value())
		if file.Kind == "Secret" && !written.Marks.Has(mark.Secret) {
			// Its content is unknown as a whole, kind included.
			written.Marks, written.RedactedUnknown = mark.Secret|mark.Unknown, true
		}
		// The other objects belong in another cluster, so the architecture's kustomization leaves them out.
		written.Manifest = file.Plane == manifest.DataPlane
		output.Files = append(output.Files, written)
	}
	return output, nil
}
