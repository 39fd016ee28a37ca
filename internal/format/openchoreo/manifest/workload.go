package manifest

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// The visibilities of an endpoint.
const (
	VisibleInProject   = "project"
	VisibleInNamespace = "namespace"
	VisibleInternally  = "internal"
	VisibleExternally  = "external"
)

// Workload is what a Component runs, serves and dials.
type Workload struct {
	*Object
	// Legacy is set for the shape of v0.11, which has named containers.
	Legacy     bool
	Containers []Container
	// Endpoints are sorted by name.
	Endpoints    []Endpoint
	Dependencies []Dependency
}

// Container has no name in the current shape.
type Container struct {
	Name, Image   string
	Command, Args []string
	Env, Files    []Setting
	Position      fault.Position
}

// Setting is an environment variable or a file.
type Setting struct {
	Key, Value, MountPath string
	// Secret and SecretKey point into a SecretReference, unless the value is literal.
	Secret, SecretKey string
	Position          fault.Position
}

// Endpoint is a port that a Workload serves.
type Endpoint struct {
	Name, Type, BasePath, DisplayName string
	Port, TargetPort                  json.Number
	// Visibility starts with "project", and has no repeats.
	Visibility                []string
	SchemaType, SchemaContent string
	Position                  fault.Position
}

// ReadWorkload reads a Workload.
func ReadWorkload(object *Object, report *Report) *Workload {
	return read(object, report, func(r *reader) *Workload {
		r.WarnOfOthers(r.spec, "owner", "container", "containers", "endpoints", "dependencies")
		workload := &Workload{
			Object: object, Legacy: r.spec.Get("containers") != nil, Dependencies: r.dependencies(),
			Containers: r.containers(r.spec, "image", "command", "args", "env", "files"),
		}
		if len(workload.Containers) == 0 || workload.Legacy && r.spec.Get("container") != nil {
			r.fail(r.spec, "Workload needs one container", `Set "container", or the older "containers", but not both.`)
		}
		endpoints := r.section(r.spec, "endpoints")
		for _, member := range endpoints.Members {
			endpoint := r.endpoint(member.Key, r.section(endpoints, member.Key))
			if endpoint.Position = member.Position; endpoint.Type == "REST" && !workload.Legacy {
				r.refusals.Add(Refusal(member.Position, "The endpoint %q has the type REST, which OpenChoreo no longer "+
					"accepts. Write HTTP.", member.Key))
			}
			workload.Endpoints = append(workload.Endpoints, endpoint)
		}
		slices.SortFunc(workload.Endpoints, func(a, b Endpoint) int { return strings.Compare(a.Name, b.Name) })
		return workload
	})
}

// Endpoint returns the endpoint of this name.
func (w *Workload) Endpoint(name string) (Endpoint, bool) {
	i := slices.IndexFunc(w.Endpoints, func(e Endpoint) bool { return e.Name == name })
	if i < 0 {
		return Endpoint{}, false
	}
	return w.Endpoints[i], true
}

func (r *reader) containers(parent *document.Node, fields ...string) []Container {
	var containers []Container
	if parent.Get("container") != nil {
		containers = append(containers, r.container("", r.section(parent, "container"), fields))
	}
	named := r.section(parent, "containers")
	for _, member := range named.Members {
		containers = append(containers, r.container(member.Key, r.section(named, member.Key), fields))
	}
	return containers
}

func (r *reader) container(name string, node *document.Node, fields []string) Container {
	r.WarnOfOthers(node, fields...)
	container := Container{Name: name, Command: r.words(node, "command"), Args: r.words(node, "args"), Position: node.Position}
	if slices.Contains(fields, "image") {
		container.Image = r.Required(node, "image")
	}
	for _, env := range r.Maps(node, "env") {
		r.WarnOfOthers(env, "key", "value", "valueFrom")
		container.Env = append(container.Env, r.setting(env, ""))
	}
	for _, file := range r.Maps(node, "files") {
		r.WarnOfOthers(file, "key", "mountPath", "value", "valueFrom")
		container.Files = append(container.Files, r.setting(file, r.Required(file, "mountPath")))
	}
	return container
}

// words is Fields.Strings for a list in which an empty string counts.
func (r *reader) words(parent *document.Node, key string) []string {
	var words []string
	for _, item := range r.List(parent, key) {
		if item.Kind >= document.List {
			r.Is(item, document.String, `Each item of "`+key+`"`)
		}
		words = append(words, textOf(item))
	}
	return words
}

func (r *reader) setting(node *document.Node, mountPath string) Setting {
	setting := Setting{Key: r.Required(node, "key"), Value: r.String(node, "value"), MountPath: mountPath, Position: node.Position}
	from := r.section(node, "valueFrom")
	if len(from.Members) == 0 {
		return setting
	}
	if node.Get("value") != nil {
		r.fail(node, "Value is given twice", "%q may have value or valueFrom, but not both.", setting.Key)
	}
	r.WarnOfOthers(from, "secretKeyRef", "secretRef")
	secret := r.section(from, spelling(from, "secretKeyRef", "secretRef"))
	setting.Secret, setting.SecretKey = r.Required(secret, "name"), r.Required(secret, "key")
	return setting
}

func (r *reader) endpoint(name string, node *document.Node) Endpoint {
	r.WarnOfOthers(node, "type", "port", "targetPort", "visibility", "basePath", "displayName", "schema")
	r.Required(node, "type")
	schema := r.section(node, "schema")
	endpoint := Endpoint{
		Name: name, Type: r.oneOf(node, "type", "HTTP", "gRPC", "GraphQL", "Websocket", "TCP", "UDP", "REST"),
		BasePath: r.String(node, "basePath"), DisplayName: r.String(node, "displayName"),
		SchemaType: r.String(schema, "type"), SchemaContent: r.String(schema, "content"),
		Visibility: []string{VisibleInProject},
	}
	if r.Required(node, "port") != "" {
		endpoint.Port = r.port(node, "port")
	}
	if endpoint.TargetPort = endpoint.Port; r.String(node, "targetPort") != "" {
		endpoint.TargetPort = r.port(node, "targetPort")
	}
	known := []string{VisibleInProject, VisibleInNamespace, VisibleInternally, VisibleExternally}
	for _, visibility := range r.Strings(node, "visibility") {
		if !slices.Contains(known, visibility) {
			r.fail(node.Get("visibility"), "Invalid value", "There is no visibility %q. The choices are: %s.", visibility, fault.Choices(known))
		}
		if !slices.Contains(endpoint.Visibility, visibility) {
			endpoint.Visibility = append(endpoint.Visibility, visibility)
		}
	}
	return endpoint
}

func (r *reader) port(parent *document.Node, key string) json.Number {
	node := parent.Get(key)
	number, isNumber := node.Value().(json.Number)
	port, _ := number.Float64()
	if !isNumber || port < 1 || port > 65535 || port != float64(int(port)) {
		r.fail(node, "Invalid port", "The field %q must be a whole number from 1 to 65535, without quotes, but found %q.", key, node.Text)
		return "0"
	}
	return json.Number(strconv.Itoa(int(port)))
}
