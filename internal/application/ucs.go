package application

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/app"
	"github.com/patchbay/terraform-provider-patchbay/internal/library"
)

func readUCS(ctx context.Context, loader *feature.Loader, query Query, file *document.File) (*Application, error) {
	if query.Environment != "" {
		return nil, doesNotApply("environment", "a UCS application")
	}
	read, err := app.Read(file, query.ParamsFiles)
	if err != nil {
		return nil, err
	}
	shelf, err := library.Search(ctx, loader, library.Query{Paths: query.Library})
	if err != nil {
		faults := fault.From(err)
		for i := range faults {
			faults[i] = faults[i].On("library")
		}
		return nil, faults
	}
	a := &Application{Name: read.Name, Version: read.Version, Format: ucs.Name}
	a.Warnings = slices.Concat(read.Warnings, shelf.Warnings.On("library"))
	used := map[string]bool{}
	for _, component := range read.Components {
		f := Feature{
			Name: component.Name, Type: component.Type, Version: component.Version,
			Inputs: component.Parameters, Secrets: component.Secrets, ExternalFiles: component.Files,
		}
		if component.Type == app.ExternalEndpoint {
			a.standIn(&f, component.Position)
		} else if a.locate(&f, shelf, component.Position) && used[f.Type] && f.Inputs["nameSuffix"] == nil {
			// The first use of a type keeps NVIDIA's names, which other microservices may have written out.
			f.Inputs["nameSuffix"] = suffixOf(f.Name)
		}
		used[f.Type] = true
		a.Features = append(a.Features, f)
	}
	for _, c := range read.Connections {
		a.Routes = append(a.Routes, route(c.From, c.Egress, c.To, c.Ingress))
	}
	return a, nil
}

// standIn makes a feature of the pseudo microservice for an outside address.
func (a *Application) standIn(f *Feature, at fault.Position) {
	f.Source = feature.ExternalEndpoint
	for _, name := range []string{"service", "port"} {
		if f.Inputs[name] == nil {
			a.Warnings.Add(fault.Warn("External endpoint is incomplete", "The component %q needs the parameter %q, "+
				"unless nothing connects to it.", f.Name, name).At(at))
		}
	}
}

// locate finds the source of a feature, and reports whether there is one.
func (a *Application) locate(f *Feature, shelf *library.Library, at fault.Position) bool {
	entry, found := shelf.Find(f.Type, f.Version)
	if !found {
		if entry, found = shelf.Find(f.Type, ""); !found {
			a.Warnings.Add(fault.Warn("Type is not in the library", "The component %q has the type %q, so its source is "+
				"null. The library holds: %s.", f.Name, f.Type, fault.Choices(shelf.IDs())).At(at).On("library"))
			return false
		}
		a.Warnings.Add(fault.Warn("Version is not in the library", "The component %q asks for %s of %q. The newest in "+
			"the library is used instead: %s, from %s.", f.Name, f.Version, f.Type, entry.Version, entry.Source).At(at).On("library"))
	}
	f.Source, f.Select, f.Version = entry.Source, entry.Select, entry.Version
	return true
}

var unfitForName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[^a-z0-9]+`) })

func suffixOf(name string) string {
	return strings.Trim(unfitForName().ReplaceAllString(strings.ToLower(name), "-"), "-")
}

func route(from, egress, to, ingress string) feature.Route {
	return feature.Route{From: &feature.End{Name: from, Endpoint: egress}, To: feature.End{Name: to, Endpoint: ingress}}
}
