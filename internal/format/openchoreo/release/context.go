package release

import (
	"cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr/helper"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr/names"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
)

// sharedVariables builds what the type and the traits all see, except for the dependencies.
func (p *Plan) sharedVariables(report *manifest.Report) map[string]any {
	variables := map[string]any{
		"metadata": p.metadata(report), "workload": p.workload(), "configurations": p.configurations(report),
		"dataplane": p.dataplane(), helper.EndpointsVariable: p.endpointsWithSchemas(),
	}
	if !p.Workload.Legacy {
		variables["environment"] = p.environment()
		if len(p.gateway) > 0 {
			variables["gateway"] = map[string]any(p.gateway)
		}
	}
	return variables
}

func (p *Plan) metadata(report *manifest.Report) map[string]any {
	component, project := p.Component, manifest.Ref{Kind: "Project", Name: p.Project}
	var projectUID string
	if object := p.request.Set.Find(project, component.Namespace, report); object != nil {
		projectUID = object.UID()
	} else {
		projectUID = manifest.StandInUID(project, component.Namespace)
	}
	metadata := map[string]any{
		"name":          names.Generate(names.MaxName, component.Name, p.Environment),
		"namespace":     cmp.Or(p.request.Namespace, names.Generate(names.MaxLabel, "dp", component.Namespace, p.Project, p.Environment)),
		"componentName": component.Name, "componentUID": component.UID(), "projectName": p.Project, "projectUID": projectUID,
		"environmentName": p.Environment, "environmentUID": p.environmentUID,
		"dataPlaneName": p.plane.Name, "dataPlaneUID": p.plane.UID, "annotations": map[string]any{},
	}
	labels, selectors := p.nameLabels(), map[string]any{}
	if p.Workload.Legacy {
		labels[manifest.Prefix+"organization"] = component.Namespace
	} else {
		metadata["componentNamespace"], labels[manifest.Prefix+"namespace"] = component.Namespace, component.Namespace
		selectors = labels
	}
	for _, owner := range []string{"component", "environment", "project"} {
		selectors[manifest.Prefix+owner+"-uid"] = metadata[owner+"UID"]
	}
	metadata["labels"], metadata["podSelectors"] = labels, selectors
	return metadata
}

func (p *Plan) nameLabels() map[string]any {
	return map[string]any{
		manifest.Prefix + "project": p.Project, manifest.Prefix + "component": p.Component.Name,
		manifest.Prefix + "environment": p.Environment,
	}
}

// metadataField returns a member of the variable metadata.
func (p *Plan) metadataField(key string) any { return p.variables["metadata"].(map[string]any)[key] }

func (p *Plan) workload() map[string]any {
	endpoints, containers := map[string]any{}, map[string]any{}
	for _, endpoint := range p.Workload.Endpoints {
		entry := map[string]any{"type": endpoint.Type, "port": endpoint.Port}
		if p.Workload.Legacy {
			put(entry, "schema", schemaOf(endpoint))
		} else {
			entry["targetPort"], entry["visibility"] = endpoint.TargetPort, list(endpoint.Visibility)
			put(entry, "basePath", endpoint.BasePath)
			put(entry, "displayName", endpoint.DisplayName)
		}
		endpoints[endpoint.Name] = entry
	}
	for _, container := range p.Workload.Containers {
		entry := map[string]any{"image": container.Image}
		put(entry, "command", list(container.Command))
		put(entry, "args", list(container.Args))
		containers[container.Name] = entry
	}
	if p.Workload.Legacy {
		return map[string]any{"containers": containers, "endpoints": endpoints}
	}
	return map[string]any{"container": containers[""], "endpoints": endpoints}
}

func (p *Plan) endpointsWithSchemas() map[string]any {
	endpoints := map[string]any{}
	for _, endpoint := range p.Workload.Endpoints {
		if endpoint.SchemaContent != "" {
			endpoints[endpoint.Name] = map[string]any{"type": endpoint.Type, "schema": schemaOf(endpoint)}
		}
	}
	return endpoints
}

func schemaOf(endpoint manifest.Endpoint) map[string]any {
	schema := map[string]any{}
	put(schema, "type", endpoint.SchemaType)
	put(schema, "content", endpoint.SchemaContent)
	return schema
}

func (p *Plan) dataplane() map[string]any {
	dataplane := map[string]any{}
	put(dataplane, "secretStore", p.plane.SecretStore)
	observability := p.plane.Observability
	if p.Workload.Legacy {
		put(dataplane, "publicVirtualHost", p.plane.PublicVirtualHost)
		put(dataplane, "observabilityPlaneRef", observability.Name)
		return dataplane
	}
	put(dataplane, "gateway", map[string]any(p.plane.Gateway))
	put(dataplane, "annotations", p.plane.Annotations)
	if observability.Name != "" {
		dataplane["observabilityPlaneRef"] = map[string]any{"kind": observability.Kind, "name": observability.Name}
	}
	return dataplane
}

func (p *Plan) environment() map[string]any {
	environment := map[string]any{}
	put(environment, "gateway", map[string]any(p.gateway))
	for _, channel := range p.request.Set.In("ObservabilityAlertsNotificationChannel", p.Component.Namespace) {
		if channel.Text("environment") == p.Environment && channel.Spec("isEnvDefault").KubernetesValue() == true {
			environment["defaultNotificationChannel"] = channel.Name
			break
		}
	}
	return environment
}

// put adds a member unless it is empty.
func put[T string | []any | map[string]any](object map[string]any, key string, value T) {
	if len(value) > 0 {
		object[key] = value
	}
}

func list(texts []string) []any {
	items := make([]any, len(texts))
	for i, text := range texts {
		items[i] = text
	}
	return items
}
