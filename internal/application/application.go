// Package application turns a file that composes several features into their arguments and the routes between them.
//
// It reads a UCS application or a set of OpenChoreo Components. It renders nothing: what it gives is meant for
// patchbay_feature and patchbay_route, which do all further checks.
package application

import (
	"context"
	"os"
	"path/filepath"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/app"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// Query says what to read.
type Query struct {
	Source string
	// ParamsFiles go with a UCS application, and Environment with OpenChoreo Components.
	ParamsFiles []string
	Environment string
	// Library is where microservices, or the types and traits of Components, are found.
	Library []string
}

// Application is a set of features and routes.
type Application struct {
	Name, Version, Format string
	Features              []Feature
	Routes                []feature.Route
	Warnings              fault.List
}

// Feature holds the arguments of one feature.
type Feature struct {
	Name, Type, Version string
	// Source is empty if the library lacks the type.
	Source              string
	Select, Environment string
	Library             []string
	Inputs, Secrets     map[string]any
	ExternalFiles       map[string]string
}

// Read reads an application of either kind.
func Read(ctx context.Context, loader *feature.Loader, query Query) (*Application, error) {
	location := query.Source
	if info, err := os.Stat(location); err != nil {
		return nil, source.Unreadable(location, err)
	} else if info.IsDir() {
		location = filepath.Join(location, "app.yaml")
	}
	data, err := source.ReadFile(location)
	var file *document.File
	if err == nil {
		file, err = document.ParseLoosely(filepath.ToSlash(location), data)
	}
	if err == nil && app.Recognizes(file) {
		return readUCS(ctx, loader, query, file)
	}
	if format, unrecognized := loader.Detect(query.Source); unrecognized == nil && format.Name() == openChoreo {
		return readComponents(loader, query)
	}
	if err != nil && data != nil {
		return nil, err
	}
	return nil, fault.New("Not an application", "The source must be a UCS application file, which lists components, a "+
		"folder with such an app.yaml, or OpenChoreo YAML with Components. For a single feature, use patchbay_feature.").
		At(fault.Position{File: query.Source})
}

func doesNotApply(argument, kind string) error {
	return fault.New("Argument does not apply", "The source holds %s, for which %s means nothing. Leave it out.", kind,
		argument).On(argument)
}
