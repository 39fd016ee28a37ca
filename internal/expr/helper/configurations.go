package helper

import (
	"errors"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr/names"
)

// The failures of a helper whose form does not suit the shape of the Workload.
var (
	ErrNeedsContainer   = errors.New("the Workload has named containers, so this helper needs the name of one")
	ErrTakesNoContainer = errors.New("the Workload has a single container, so this helper takes no argument")
)

// container holds the configurations of one container. It has a name only in the legacy shape, in which the
// variable is keyed by container.
type container struct {
	name, prefix   string
	configurations any
}

// IsByContainer reports whether the variable configurations has the legacy shape.
func IsByContainer(configurations any) bool {
	members, _ := configurations.(map[string]any)
	for _, member := range members {
		if field(member, "configs") != nil || field(member, "secrets") != nil {
			return true
		}
	}
	return false
}

func (in *input) containers() []container {
	component, environment := in.read("metadata", "componentName"), in.read("metadata", "environmentName")
	prefix := text(component) + "-" + text(environment)
	configurations := in.read("configurations")
	if !IsByContainer(configurations) {
		return []container{{"", prefix, configurations}}
	}
	byName, _ := configurations.(map[string]any)
	containers := make([]container, 0, len(byName))
	for _, name := range document.SortedKeys(byName) {
		containers = append(containers, container{name, prefix, byName[name]})
	}
	return containers
}

func ofOnlyContainer(compute func(container) []any) func(*input) (any, error) {
	return func(in *input) (any, error) {
		first := in.containers()[0]
		if first.name != "" {
			return nil, ErrNeedsContainer
		}
		return compute(first), nil
	}
}

func ofNamedContainer(compute func(container) []any) func(*input) (any, error) {
	return func(in *input) (any, error) {
		results := map[string]any{}
		for _, container := range in.containers() {
			if container.name == "" {
				return nil, ErrTakesNoContainer
			}
			results[container.name] = compute(container)
		}
		return results, nil
	}
}

func ofEveryContainer(compute func(container) []any) func(*input) (any, error) {
	return func(in *input) (any, error) {
		results := []any{}
		for _, container := range in.containers() {
			results = append(results, compute(container)...)
		}
		return results, nil
	}
}

// resourceName names an object of this container. The salt makes a changed secret reference a new object.
func (c container) resourceName(salt string, parts ...string) string {
	if c.name != "" {
		return names.Generate(names.MaxName, append([]string{c.prefix, c.name}, parts...)...)
	}
	return names.GenerateSalted(names.MaxName, salt, append([]string{c.prefix}, parts...)...)
}

func (c container) configEnvsName() string { return c.resourceName("", "env-configs") }

func (c container) secretEnvsName() string {
	var references strings.Builder
	for _, env := range items(c.configurations, "secrets", "envs") {
		references.WriteString(text(env, "name") + "\x00" + remoteReference(env) + "\x00")
	}
	return c.resourceName(names.Hash(references.String()), "env-secrets")
}

func (c container) configFileName(file any) string {
	return c.resourceName("", "config", dashedName(file))
}

func (c container) secretFileName(file any) string {
	return c.resourceName(names.Hash(remoteReference(file)), "secret", dashedName(file))
}

func (c container) volumeName(file any) string {
	name := "file-mount-" + names.Hash(mountedPath(file))
	if c.name != "" {
		return c.name + "-" + name
	}
	return name
}

func remoteReference(entry any) string {
	remote := field(entry, "remoteRef")
	return text(remote, "key") + "\x00" + text(remote, "property") + "\x00" + text(remote, "version")
}

func dashedName(file any) string { return strings.ReplaceAll(text(file, "name"), ".", "-") }

func mountedPath(file any) string { return text(file, "mountPath") + "/" + text(file, "name") }

func (c container) envFrom() []any {
	sources := []any{}
	if len(items(c.configurations, "configs", "envs")) > 0 {
		sources = append(sources, map[string]any{"configMapRef": map[string]any{"name": c.configEnvsName()}})
	}
	if len(items(c.configurations, "secrets", "envs")) > 0 {
		sources = append(sources, map[string]any{"secretRef": map[string]any{"name": c.secretEnvsName()}})
	}
	return sources
}

func (c container) configEnvs() []any { return c.envs("configs", c.configEnvsName) }

func (c container) secretEnvs() []any { return c.envs("secrets", c.secretEnvsName) }

func (c container) envs(group string, resourceName func() string) []any {
	envs := items(c.configurations, group, "envs")
	if len(envs) == 0 {
		return nil
	}
	entry := map[string]any{"resourceName": resourceName(), "envs": envs}
	if c.name != "" {
		entry["container"] = c.name
	}
	return []any{entry}
}

func (c container) configFiles() []any { return c.files("configs", "value", c.configFileName) }

func (c container) secretFiles() []any { return c.files("secrets", "remoteRef", c.secretFileName) }

func (c container) files(group, content string, resourceName func(file any) string) []any {
	var files []any
	for _, file := range items(c.configurations, group, "files") {
		entry := map[string]any{
			"name": text(file, "name"), "mountPath": text(file, "mountPath"), "resourceName": resourceName(file),
		}
		if value := field(file, content); value != nil {
			entry[content] = value
		}
		files = append(files, entry)
	}
	return files
}

func (c container) volumeMounts() []any {
	mounts := []any{}
	for _, file := range slices.Concat(items(c.configurations, "configs", "files"), items(c.configurations, "secrets", "files")) {
		mounts = append(mounts, map[string]any{
			"name": c.volumeName(file), "mountPath": mountedPath(file), "subPath": text(file, "name"),
		})
	}
	return mounts
}

func volumes(in *input) (any, error) {
	byName := map[string]any{}
	for _, c := range in.containers() {
		for _, file := range items(c.configurations, "configs", "files") {
			name := c.volumeName(file)
			byName[name] = map[string]any{"name": name, "configMap": map[string]any{"name": c.configFileName(file)}}
		}
		for _, file := range items(c.configurations, "secrets", "files") {
			name := c.volumeName(file)
			byName[name] = map[string]any{"name": name, "secret": map[string]any{"secretName": c.secretFileName(file)}}
		}
	}
	sorted := make([]any, 0, len(byName))
	for _, name := range document.SortedKeys(byName) {
		sorted = append(sorted, byName[name])
	}
	return sorted, nil
}
