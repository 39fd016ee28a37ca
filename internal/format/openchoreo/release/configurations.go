package release

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
)

// configurations builds the variable of that name: environment variables and files, parted into plain and secret.
func (p *Plan) configurations(report *manifest.Report) any {
	containers := slices.Clone(p.Workload.Containers)
	for _, override := range p.binding.Containers {
		i := slices.IndexFunc(containers, func(c manifest.Container) bool { return c.Name == override.Name })
		if i < 0 {
			report.Add(fault.Warn("Overrides are ignored", "The Workload (%s) has no such container. Write workloadOverrides "+
				`in the same shape as it, with "container" or with "containers".`, p.Workload.Position).At(override.Position))
			continue
		}
		containers[i].Env, containers[i].Files = overridden(containers[i].Env, override.Env), overridden(containers[i].Files, override.Files)
	}
	byContainer := map[string]any{}
	for _, container := range containers {
		plainEnvs, secretEnvs := p.entries(container.Env, report)
		plainFiles, secretFiles := p.entries(container.Files, report)
		byContainer[container.Name] = map[string]any{
			"configs": map[string]any{"envs": plainEnvs, "files": plainFiles},
			"secrets": map[string]any{"envs": secretEnvs, "files": secretFiles},
		}
	}
	if p.Workload.Legacy {
		return byContainer
	}
	return byContainer[""]
}

// overridden replaces each setting of the same key whole and in place, and appends the others.
func overridden(settings, overrides []manifest.Setting) []manifest.Setting {
	settings = slices.Clone(settings)
	for _, override := range overrides {
		if i := slices.IndexFunc(settings, func(s manifest.Setting) bool { return s.Key == override.Key }); i >= 0 {
			settings[i] = override
		} else {
			settings = append(settings, override)
		}
	}
	return settings
}

func (p *Plan) entries(settings []manifest.Setting, report *manifest.Report) (plain, secret []any) {
	plain, secret = []any{}, []any{}
	for _, setting := range settings {
		entry := map[string]any{"name": setting.Key}
		put(entry, "mountPath", setting.MountPath)
		if setting.Value != "" || !p.Workload.Legacy {
			entry["value"] = setting.Value
		}
		switch {
		case setting.Secret != "":
			entry["remoteRef"] = p.remoteRef(setting, report)
			secret = append(secret, entry)
		case entry["value"] != nil:
			plain = append(plain, entry)
		}
	}
	return plain, secret
}

func (p *Plan) remoteRef(setting manifest.Setting, report *manifest.Report) map[string]any {
	ref := manifest.Ref{Kind: "SecretReference", Name: setting.Secret}
	object := p.request.Set.Need(ref, p.Component.Namespace, setting.Position, report)
	if object == nil {
		return nil
	}
	var keys []string
	for _, item := range manifest.ReadSecretReference(object, report).Data {
		if item.Key == setting.SecretKey {
			return item.Remote
		}
		keys = append(keys, item.Key)
	}
	report.Add(fault.New("Secret key not found", "The key %q is not found in %s (%s). The available keys are: %s.",
		setting.SecretKey, ref, object.Position, fault.Choices(keys)).At(setting.Position))
	return nil
}
