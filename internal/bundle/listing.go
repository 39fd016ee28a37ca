package bundle

import (
	"path"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// listing names each Kubernetes object of an architecture once.
type listing struct {
	paths []string
	// marks is Unknown while two files may still turn out to hold the same object.
	marks mark.Set
}

// identity is what a cluster tells objects apart by.
type identity struct {
	group, kind, namespace, name string
}

// list refuses two different manifests of one object. Where features agree on an object, the first stands for all.
func list(files []feature.File) (listing, error) {
	// A manifest is named after its kind and name, so only those that share a base name need to be read.
	namesakes := map[string][]feature.File{}
	for _, file := range files {
		if file.Manifest {
			namesakes[path.Base(file.Path)] = append(namesakes[path.Base(file.Path)], file)
		}
	}
	var listed listing
	var faults fault.List
	for _, name := range document.SortedKeys(namesakes) {
		faults.Add(listed.add(namesakes[name]))
	}
	slices.Sort(listed.paths)
	return listed, faults.Err()
}

func (l *listing) add(namesakes []feature.File) error {
	if len(namesakes) == 1 {
		l.paths = append(l.paths, namesakes[0].Path)
		return nil
	}
	slices.SortFunc(namesakes, func(a, b feature.File) int { return strings.Compare(a.Path, b.Path) })
	var faults fault.List
	seen := map[identity]feature.File{}
	for _, file := range namesakes {
		if file.Marks.Has(mark.Unknown) {
			l.marks = mark.Unknown
			l.paths = append(l.paths, file.Path)
			continue
		}
		object := identify(file)
		switch first, repeated := seen[object]; {
		case !repeated:
			seen[object] = file
			l.paths = append(l.paths, file.Path)
		case first.Content != file.Content:
			faults.Add(fault.New("Two features render one object", "%s and %s hold the same Kubernetes object with "+
				"different contents, so one would replace the other. Give %q or %q another namespace or another "+
				"architecture. A UCS microservice also takes the input nameSuffix.",
				first.Path, file.Path, featureOf(first.Path), featureOf(file.Path)).On("features"))
		}
	}
	return faults.Err()
}

func identify(file feature.File) identity {
	root, err := document.ParseOne(file.Path, []byte(file.Content))
	if err != nil {
		// Too large to read back: it clashes with nothing that we can show.
		return identity{name: file.Path}
	}
	var fields document.Fields
	group, _ := path.Split(fields.String(root, "apiVersion"))
	metadata := root.Get("metadata")
	return identity{group, fields.String(root, "kind"), fields.String(metadata, "namespace"), fields.String(metadata, "name")}
}
