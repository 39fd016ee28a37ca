package ucs

import (
	"path"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/objects"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// readSecrets matches the argument secrets with the secrets of the manifest.
func (in *instance) readSecrets() fault.List {
	var faults fault.List
	var declared []string
	for _, secret := range in.manifest.Secrets {
		declared = append(declared, secret.Name)
		given, _ := mark.Get(in.settings.Secrets, secret.Name)
		if given == nil {
			if secret.Mandatory {
				faults.Add(fault.New("Secret is mandatory", "The microservice needs the secret %[1]q. Give it as "+
					`secrets = { %[1]q = { secretName = "…", key = "…" } }.`, secret.Name).At(secret.Position).On("secrets"))
			}
			continue
		}
		supplied, err := secretOf(secret, given)
		faults.Add(err)
		in.secrets = append(in.secrets, supplied)
	}
	return append(faults, in.checkSupplied("secrets", in.settings.Secrets, declared)...)
}

// secretOf reads a reference to a Kubernetes Secret, as an application writes it or as HCL would.
func secretOf(secret manifest.Secret, given any) (objects.Secret, error) {
	if wrapped, found := mark.Get(given, "k8sSecret"); found {
		given = wrapped
	}
	supplied := objects.Secret{Name: secret.Name, Path: secret.Path}
	valid := true
	switch inner, marks := mark.Peel(given); inner := inner.(type) {
	case map[string]any:
		for _, key := range document.SortedKeys(inner) {
			value, marks := mark.Peel(inner[key])
			isName := slices.Contains([]string{"secretName", "secret_name", "name"}, key)
			switch {
			case inner[key] == nil:
			case document.KindOf(value) != document.String && !marks.Has(mark.Unknown), !isName && key != "key":
				valid = false
			case isName:
				supplied.SecretName = inner[key]
			default:
				supplied.Key = inner[key]
			}
		}
	default:
		text, _ := inner.(string)
		name, key, _ := strings.Cut(strings.TrimPrefix(text, "k8sSecret/"), "/")
		supplied.SecretName, supplied.Key = mark.With(name, marks), mark.With(key, marks)
		valid = !strings.Contains(key, "/")
	}
	if !valid || supplied.SecretName == nil || supplied.SecretName == "" || supplied.Key == "" {
		// What was found is not shown: someone may have put the secret itself here.
		return supplied, fault.New("Invalid secret reference", "The secret %q takes the place of its value in the cluster, "+
			`not the value: { secretName = "…", key = "…" } or "NAME/KEY".`, secret.Name).At(secret.Position).On("secrets")
	}
	if supplied.Key == nil {
		return supplied, fault.Warn("Secret has no key", "The secret %q names no key, so %s is a folder with a file for "+
			"each key.", secret.Name, secret.Path).At(secret.Position).On("secrets")
	}
	return supplied, nil
}

// readExternalFiles reads what the argument external_files points at.
func (in *instance) readExternalFiles(request *feature.Request) fault.List {
	var faults fault.List
	var declared []string
	for _, wanted := range in.manifest.ExternalFiles {
		declared = append(declared, wanted.Name)
		given, _ := mark.Get(in.settings.ExternalFiles, wanted.Name)
		if location, supplied := given.(string); supplied {
			faults = append(faults, fault.From(in.addExternal(request, wanted, location)).On("external_files")...)
		} else if wanted.Mandatory {
			faults.Add(fault.New("External file is mandatory", "The microservice needs the external file %[1]q. Give it "+
				`as external_files = { %[1]q = "PATH" }.`, wanted.Name).At(wanted.Position).On("external_files"))
		}
	}
	return append(faults, in.checkSupplied("external_files", in.settings.ExternalFiles, declared)...)
}

func (in *instance) addExternal(request *feature.Request, wanted manifest.ExternalFile, location string) error {
	tree, err := request.Open(location)
	if err != nil {
		return err
	}
	if tree.Single == wanted.IsDirectory {
		kinds := map[bool]string{false: "a file", true: "a folder"}
		return fault.New("External file is of the wrong kind", "The external file %q must be %s, but %s is %s.",
			wanted.Name, kinds[wanted.IsDirectory], location, kinds[!tree.Single]).At(wanted.Position)
	}
	if in.externalFiles == nil {
		in.externalFiles = map[string]any{}
	}
	for _, file := range tree.Files {
		name := wanted.Name
		if wanted.IsDirectory {
			name = path.Join(name, file.Path)
		}
		if in.externalFiles[name] != nil {
			return fault.New("Two files have one name", "%s and another external file would both be /opt/ext-files/%s.",
				tree.Locate(file.Path), name).At(wanted.Position)
		}
		in.externalFiles[name] = string(file.Data)
	}
	return nil
}

// checkSupplied refuses names that the manifest does not declare, and warns where nothing can mount the others.
func (in *instance) checkSupplied(argument string, given any, declared []string) fault.List {
	var faults fault.List
	supplied, _ := given.(map[string]any)
	for _, name := range document.SortedKeys(supplied) {
		switch {
		case !slices.Contains(declared, name):
			faults.Add(fault.New("Name is not declared", "The argument %s supplies %q, but the microservice declares: %s.",
				argument, name, fault.Choices(declared)).At(in.manifest.Position))
		case in.manifest.Chart != "":
			faults.Add(fault.Warn("Chart must mount this itself", "Nothing can be added to the pods of a pre-built chart, "+
				"so %q is not mounted. Use the chart's own values for that.", name).At(in.manifest.ChartPosition))
		}
	}
	return faults.On(argument)
}
