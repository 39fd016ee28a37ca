package manifest

import (
	"cmp"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// Index holds the objects of one file or folder.
type Index struct {
	byKind  map[string][]*Object
	byName  map[key][]*Object
	byOwner map[key][]*Object
}

type key struct {
	Ref
	namespace string
}

// Read indexes the objects of a tree. Files and documents of other tools are passed over.
func Read(tree *source.Tree) (*Index, error) {
	index := &Index{map[string][]*Object{}, map[key][]*Object{}, map[key][]*Object{}}
	var fields document.Fields
	for _, file := range tree.Files {
		name := tree.Locate(file.Path)
		text, err := document.Decode(name, file.Data)
		if err != nil {
			text = string(file.Data)
		}
		if !tree.Single && !MentionsGroup(text) {
			continue
		}
		parsed, err := document.Parse(name, file.Data)
		if fields.Faults.Add(err); err != nil {
			continue
		}
		for _, root := range parsed.Filled() {
			index.add(root, &fields)
		}
	}
	return index, fields.Faults.Err()
}

func (x *Index) add(root *document.Node, fields *document.Fields) {
	if strings.HasSuffix(textOf(root.Get("kind")), "List") {
		for _, item := range fields.Maps(root, "items") {
			x.add(item, fields)
		}
		return
	}
	if !strings.HasPrefix(strings.ToLower(textOf(root.Get("apiVersion"))), Prefix) {
		return
	}
	fields.Faults.Add(checkSpelling(root))
	metadata := cmp.Or(root.Get("metadata"), root)
	object := &Object{Ref: Ref{fields.Required(root, "kind"), fields.String(metadata, "name")}, Position: root.Position, node: root}
	if object.Name == "" {
		// The API server would append random characters.
		object.Name = strings.TrimRight(fields.String(metadata, "generateName"), "-")
	}
	if object.Name == "" {
		fields.Required(metadata, "name")
	}
	if !object.IsClusterScoped() {
		object.Namespace = cmp.Or(fields.String(metadata, "namespace"), Default)
	}
	x.byKind[object.Kind] = append(x.byKind[object.Kind], object)
	name := key{object.Ref, object.Namespace}
	x.byName[name] = append(x.byName[name], object)
	if owner := object.Text("owner", "componentName"); owner != "" {
		owned := key{Ref{object.Kind, owner}, object.Namespace}
		x.byOwner[owned] = append(x.byOwner[owned], object)
	}
}

// Set is a source followed by its libraries. An object of the source hides one of the same name in a library.
type Set []*Index

// Find returns an object, or nil. The namespace does not matter for a cluster-scoped kind.
func (s Set) Find(ref Ref, namespace string, report *Report) *Object {
	if ref.IsClusterScoped() {
		namespace = ""
	}
	var found []*Object
	for i, index := range s {
		if found = append(found, index.byName[key{ref, namespace}]...); i == 0 && len(found) > 0 {
			break
		}
	}
	if len(found) == 0 {
		return nil
	}
	for _, other := range found[1:] {
		if other != found[0] && !document.Equal(other.Spec().Value(), found[0].Spec().Value()) {
			report.Add(fault.New("Object is defined twice", "%s is also defined, differently, at %s. Keep one.",
				ref, found[0].Position).At(other.Position))
		}
	}
	return found[0]
}

// Need is Find for an object that the one at position refers to.
func (s Set) Need(ref Ref, namespace string, position fault.Position, report *Report) *Object {
	object := s.Find(ref, namespace, report)
	if object == nil {
		report.Add(s.NotFound(ref, namespace).At(position))
	}
	return object
}

// NotFound says that an object is missing, and what there is instead.
func (s Set) NotFound(ref Ref, namespace string) fault.Fault {
	where := ""
	if !ref.IsClusterScoped() {
		where = ` in the namespace "` + namespace + `"`
	}
	missing := fault.New(ref.Kind+" not found", "%s is not found%s, neither in source nor in library. The choices are: %s.",
		ref, where, fault.Choices(Names(s.In(ref.Kind, namespace))))
	if twin := ref.OtherScope(); s.Find(twin, namespace, &Report{}) != nil {
		missing.Detail += " There is a " + twin.String() + ": to use it, set kind: " + twin.Kind + "."
	}
	return missing
}

// All returns the objects of a kind, each once, in the order of the files.
func (s Set) All(kind string) []*Object {
	return s.distinct(func(index *Index) []*Object { return index.byKind[kind] })
}

// In is All within one namespace.
func (s Set) In(kind, namespace string) []*Object {
	return slices.DeleteFunc(s.All(kind), func(o *Object) bool { return o.Namespace != "" && o.Namespace != namespace })
}

// Owned returns the objects of a kind whose owner is this Component.
func (s Set) Owned(kind string, owner *Component, report *Report) []*Object {
	owned := s.distinct(func(index *Index) []*Object { return index.byOwner[key{Ref{kind, owner.Name}, owner.Namespace}] })
	return slices.DeleteFunc(owned, func(o *Object) bool {
		project := o.Text("owner", "projectName")
		return owner.Project != "" && project != "" && project != owner.Project || s.Find(o.Ref, o.Namespace, report) != o
	})
}

func (s Set) distinct(listed func(*Index) []*Object) []*Object {
	var objects []*Object
	seen := map[key]bool{}
	for _, index := range s {
		for _, object := range listed(index) {
			if name := (key{object.Ref, object.Namespace}); !seen[name] {
				seen[name] = true
				objects = append(objects, object)
			}
		}
	}
	return objects
}

// Pick returns the one object of these kinds that a user named, as "name" or as "namespace/name".
func (s Set) Pick(name string, report *Report, kinds ...string) (*Object, error) {
	var matches []*Object
	var all, qualified []string
	for _, kind := range kinds {
		for _, object := range s.All(kind) {
			all = append(all, object.Name)
			if object.Name == name || object.Qualified() == name {
				matches, qualified = append(matches, object), append(qualified, object.Qualified())
			}
		}
	}
	switch len(matches) {
	case 0:
		return nil, fault.New(kinds[0]+" not found", "%s is not found. The choices are: %s.", Ref{kinds[0], name}, fault.Choices(all))
	case 1:
		return s.Find(matches[0].Ref, matches[0].Namespace, report), nil
	}
	return nil, fault.New("Name is ambiguous", "There are several of the name %q. Write one of: %s.", name, fault.Choices(qualified))
}

// Qualified is the name led by the namespace, or by "cluster" for an object that has none.
func (o *Object) Qualified() string { return cmp.Or(o.Namespace, "cluster") + "/" + o.Name }

// Names lists the names of objects.
func Names(objects []*Object) []string {
	names := make([]string, len(objects))
	for i, object := range objects {
		names[i] = object.Name
	}
	return names
}
