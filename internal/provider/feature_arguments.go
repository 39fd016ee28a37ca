package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/ref"
)

const (
	featureNameDoc   = "Names this instance. It is the first part of its file keys, and the release name of a Helm chart."
	featureSourceDoc = "A folder or file that holds a Pratexo feature, a UCS microservice or OpenChoreo YAML, " +
		"or `builtin:external-endpoint` for a service outside the architecture."
)

// featureArguments are the optional arguments of a feature, which patchbay_ingress takes too.
func featureArguments() map[string]schema.Attribute {
	text := func(doc string) schema.Attribute {
		return schema.StringAttribute{MarkdownDescription: doc, Optional: true}
	}
	dynamic := func(doc string) schema.Attribute {
		return schema.DynamicAttribute{MarkdownDescription: doc, Optional: true}
	}
	texts := func(doc string) schema.Attribute {
		return schema.ListAttribute{MarkdownDescription: doc, ElementType: types.StringType, Optional: true}
	}
	return map[string]schema.Attribute{
		"inputs": dynamic("An object of inputs, checked against the feature's own schema. A string becomes a number or a " +
			"boolean when the schema asks for one and nothing is lost. An input that is `null` counts as not given."),
		"sensitive_inputs": schema.DynamicAttribute{
			MarkdownDescription: "Inputs whose values are secret. Whatever is derived from them is kept out of readable attributes.",
			Optional:            true, Sensitive: true,
		},
		"select": text("Picks one of several deployments (by install type or kind) or Components (by name) in the source."),
		"patches": dynamic("Changes the feature without a fork: an object from file name to a list of operations, " +
			"as the function `patch` takes them. They apply after the inputs and before any route."),
		"provides":           texts("Further feature ids that this one can stand in for."),
		"disabled_endpoints": texts("Ids of ingresses and egresses to switch off. A disabled egress is not mandatory."),
		"namespace":          text("The Kubernetes namespace that the feature goes to."),
		"plane": schema.SingleNestedAttribute{
			MarkdownDescription: "The `patchbay_plane` that the feature goes to. It groups the diagram and the catalog, and " +
				"gives OpenChoreo templates their gateway and secret store.",
			Optional: true,
			Attributes: map[string]schema.Attribute{
				"name": schema.StringAttribute{MarkdownDescription: "Taken from the resource.", Optional: true},
				"ref":  schema.StringAttribute{MarkdownDescription: "Taken from the resource.", Optional: true, Sensitive: true},
			},
		},
		"owner": text("Who owns the feature, for `patchbay_catalog`."),
		"info":  dynamic("An object that describes the feature in `patchbay_catalog`, with keys such as `description`, `tags` and `links`."),
		"check_chart": schema.BoolAttribute{
			MarkdownDescription: "Helm: whether an architecture renders the whole chart with the final values, so that the " +
				"chart's own checks stop the plan. Defaults to `true`.",
			Optional: true,
		},
		"library":     dynamic("OpenChoreo: a file or folder, or a list of them, with the types and traits that the Component uses."),
		"environment": text("OpenChoreo: the environment to render for."),
		"secrets": dynamic("UCS: an object from each secret that the microservice declares to the Kubernetes Secret that " +
			"holds it, as `{ secretName = \"…\", key = \"…\" }`."),
		"external_files": schema.MapAttribute{
			MarkdownDescription: "UCS: the path of each external file that the microservice declares.",
			ElementType:         types.StringType, Optional: true,
		},
	}
}

// describeFeature reads a feature's arguments. It returns nil if one that shapes the whole feature is unknown.
func describeFeature(config any) (*ref.Feature, error) {
	a := argumentsOf(config)
	described := ref.Feature{ExternalFiles: a.known("external_files"), Values: map[string]any{"owner": a.values["owner"]}}
	for _, name := range []string{"inputs", "sensitive_inputs", "patches", "secrets", "info"} {
		described.Values[name] = a.object(name)
	}
	described.Known = feature.Settings{
		Name: a.text("name"), Source: a.text("source"), Select: a.text("select"), Namespace: a.text("namespace"),
		Environment: a.text("environment"), Library: a.texts("library"), Provides: a.texts("provides"),
		DisabledEndpoints: a.texts("disabled_endpoints"), SkipChartCheck: a.known("check_chart") == false,
	}
	if name, known := a.values["name"].(string); known {
		a.faults.Add(feature.CheckName(name))
	}
	if a.values["source"] == "" {
		a.faults.Add(fault.New("Source is empty", "The source must name a folder or a file.").On("source"))
	}
	if plane, given := mark.Get(a.values, "plane", "ref"); mark.Of(plane).Has(mark.Unknown) {
		a.unknown = true
	} else if given {
		var err error
		text, _ := plane.(string)
		described.Known.Plane, err = feature.ParsePlane(text)
		a.faults = append(a.faults, fault.From(err).On("plane")...)
	}
	if err := a.faults.Err(); err != nil || a.unknown {
		return nil, err
	}
	return &described, nil
}
