package ucs

import (
	"context"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/objects"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/placeholder"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// rendering is an instance with its routes. It implements feature.Rendering.
type rendering struct {
	*instance
	filler *placeholder.Filler
	faults fault.List
}

// Render implements feature.Renderer. An ingress in use changes nothing, so only the egresses count.
func (in *instance) Render(_ context.Context, wiring feature.Wiring) (feature.Rendering, error) {
	return in.rendering(wiring), nil
}

func (in *instance) rendering(wiring feature.Wiring) *rendering {
	scope := placeholder.Scope{Params: in.values, Egresses: map[string][]placeholder.Target{}, Secrets: map[string]string{}}
	for _, egress := range in.manifest.Egresses {
		scope.Egresses[egress.ID] = nil
	}
	for _, use := range wiring.Egresses {
		address, _ := mark.Get(use.Variables, feature.ReturnAddress)
		port, _ := mark.Get(use.Variables, feature.ReturnPort)
		scope.Egresses[use.ID] = append(scope.Egresses[use.ID], placeholder.Target{Address: address, Port: port})
	}
	for _, secret := range in.manifest.Secrets {
		scope.Secrets[secret.Name] = secret.Path
	}
	return &rendering{instance: in, filler: placeholder.NewFiller(scope)}
}

// fresh returns the rendering without what earlier calls recorded.
func (r *rendering) fresh() *rendering {
	return &rendering{instance: r.instance, filler: placeholder.NewFiller(r.filler.Scope)}
}

func (r *rendering) allFaults() fault.List {
	return slices.Concat(r.filler.Faults, r.faults).Distinct()
}

// errors leaves out the warnings, which Load has reported.
func (r *rendering) errors() error {
	return slices.DeleteFunc(r.allFaults(), func(f fault.Fault) bool { return f.Warning }).Err()
}

// Output implements feature.Rendering.
func (r *rendering) Output(ctx context.Context) (feature.Output, error) {
	r = r.fresh()
	if r.prebuilt != nil {
		return r.chartOutput(ctx)
	}
	built := r.build(func(text *document.Node) any { return r.configMapText(ctx, text) })
	written := r.templateObjects(ctx)
	all := slices.Concat(built.Objects, written.Objects)
	r.faults = append(r.faults, refuseNamesakes(all)...)
	r.faults.Add(written.Faults.Err())
	output := feature.Output{Incomplete: built.Doubt|written.Doubt != 0, Warnings: written.Faults}
	if r.errors() == nil && !output.Incomplete {
		_, err := patch.ByFile(r.settings.Patches, slices.Concat(pathsOf(all), r.configPaths()))
		r.faults.Add(err)
	}
	for _, object := range r.patched(all) {
		if object.Kind == "Secret" && mark.Of(object.Value).Has(mark.Unknown) {
			object.Value = withKind(object.Value, object.Kind)
		}
		output.Files = append(output.Files, feature.ObjectFile(object.Path(), object.Value))
	}
	if err := r.errors(); err != nil {
		return feature.Output{}, err
	}
	slices.SortFunc(output.Files, func(a, b feature.File) int { return strings.Compare(a.Path, b.Path) })
	return output, nil
}

// withKind keeps the kind of an object that is unknown as a whole, since the kind decides where its file goes.
func withKind(object any, kind string) any {
	if _, marks := mark.Peel(object); marks.Has(mark.Unknown) {
		return map[string]any{"kind": kind, "metadata": object}
	}
	return object
}

// build makes the objects of the components. Template gives the text of an entry of a ConfigMap component.
func (r *rendering) build(template func(*document.Node) any) objects.Set {
	scripts := map[string]any{}
	for _, file := range r.tree.Under("scripts") {
		scripts[strings.TrimPrefix(file.Path, "scripts/")] = string(file.Data)
	}
	microservice := r.components()
	microservice.Template, microservice.Secrets = template, r.secrets
	microservice.Folders = []objects.Folder{
		{Name: "configs-cm", Volume: "configs-volume", MountPath: "/opt/configs", Files: r.configFiles()},
		{Name: "scripts-cm", Volume: "scripts-cm-volume", MountPath: "/opt/scripts", Files: scripts, Executable: true},
		{Name: "workload-cm", Volume: "workload-cm-volume", MountPath: "/opt/workload-config"},
	}
	if r.externalFiles != nil {
		microservice.Folders = append(microservice.Folders, objects.Folder{
			Name: "external-files-cm", Volume: "external-files-volume", MountPath: "/opt/ext-files", Files: r.externalFiles,
			EncodeKeys: true,
		})
	}
	built := objects.Build(microservice)
	r.faults = append(r.faults, built.Faults...)
	return built
}

func (r *rendering) components() objects.Microservice {
	return objects.Microservice{Manifest: r.manifest, Settings: r.settings, Values: r.values, Filler: r.filler}
}

func pathsOf(all []objects.Object) []string {
	paths := make([]string, len(all))
	for i, object := range all {
		paths[i] = object.Path()
	}
	return paths
}

func refuseNamesakes(all []objects.Object) fault.List {
	var faults fault.List
	first := map[string]objects.Object{}
	for _, object := range all {
		if earlier, taken := first[object.Path()]; taken {
			faults.Add(fault.New("Two objects have one name", "The %s %q is rendered both here and from %s.",
				object.Kind, object.Name, earlier.Origin).At(object.Origin))
			continue
		}
		first[object.Path()] = object
	}
	return faults
}
