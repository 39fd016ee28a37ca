package manifest

import (
	"cmp"
	"time"
)

// SecretReference points at values in an external secret store. It holds none of them.
type SecretReference struct {
	Type string
	Data []SecretItem
	// Spec is the whole spec with the defaults of its CRD, as workflows see it.
	Spec map[string]any
}

// SecretItem is one key of a SecretReference.
type SecretItem struct {
	Key string
	// Remote has a key, and may have a property and a version.
	Remote map[string]any
}

// ReadSecretReference reads a SecretReference.
func ReadSecretReference(object *Object, report *Report) *SecretReference {
	return read(object, report, func(r *reader) *SecretReference {
		template := r.section(r.spec, "template")
		secret := &SecretReference{Type: cmp.Or(r.String(template, "type"), "Opaque")}
		data := []any{}
		for _, node := range r.Maps(r.spec, "data") {
			remote := r.section(node, "remoteRef")
			r.Required(remote, "key")
			item := SecretItem{r.Required(node, "secretKey"), r.filled(remote, "key", "property", "version")}
			secret.Data = append(secret.Data, item)
			data = append(data, map[string]any{"secretKey": item.Key, "remoteRef": item.Remote})
		}
		interval, err := time.ParseDuration(cmp.Or(r.String(r.spec, "refreshInterval"), "1h"))
		if err != nil {
			r.fail(r.spec.Get("refreshInterval"), "Invalid duration", `refreshInterval is a duration such as "1h30m": %v.`, err)
		}
		defaulted, _ := template.KubernetesValue().(map[string]any)
		defaulted["type"] = secret.Type
		secret.Spec, _ = r.spec.KubernetesValue().(map[string]any)
		if secret.Spec != nil {
			secret.Spec["template"], secret.Spec["data"], secret.Spec["refreshInterval"] = defaulted, data, interval.String()
		}
		return secret
	})
}
