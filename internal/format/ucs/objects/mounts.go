package objects

import (
	"encoding/base64"
	"encoding/json"
	"strings"

	"golang.org/x/text/unicode/norm"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Folder is a set of files that becomes a ConfigMap.
type Folder struct {
	// Name ends the name of the ConfigMap.
	Name, Volume, MountPath string
	// Files maps relative paths to text or bytes. It may be unknown as a whole.
	Files any
	// EncodeKeys gives every file an encoded key. Otherwise only those get one whose paths cannot be keys.
	EncodeKeys, Executable bool
}

// Secret is a secret of the manifest with what supplies it.
type Secret struct {
	Name, Path string
	// SecretName is that of the Kubernetes Secret. Without a Key, all its keys are mounted as a folder.
	SecretName, Key any
}

// key returns the ConfigMap key of a file. NVIDIA's is base64 with dashes for padding; the two characters of that
// alphabet which no key may hold are replaced too.
func (f Folder) key(path string) string {
	if !f.EncodeKeys && len(validation.IsConfigMapKey(path)) == 0 {
		return path
	}
	return strings.NewReplacer("=", "-", "+", ".", "/", "_").Replace(base64.StdEncoding.EncodeToString([]byte(path)))
}

func (b *builder) folderConfigMap(folder Folder) {
	const largest = 1 << 20
	files, marks := mark.Peel(folder.Files)
	byPath, _ := files.(map[string]any)
	var data, binaryData any
	text, binary, size := map[string]any{}, map[string]any{}, 0
	for path, content := range byPath {
		plain, contentMarks := mark.Peel(content)
		bytes, _ := plain.(string)
		size += len(bytes)
		if contentMarks != 0 || isText(bytes) {
			text[folder.key(path)], data = content, text
		} else {
			binary[folder.key(path)], binaryData = base64.StdEncoding.EncodeToString([]byte(bytes)), binary
		}
	}
	if size > largest {
		b.Faults.Add(fault.Warn("Kubernetes will refuse this ConfigMap", "A ConfigMap holds at most 1 MiB, and the files "+
			"for %s hold more.", folder.MountPath).At(b.Manifest.Position))
	}
	b.add("v1", "ConfigMap", dashed(b.chart, folder.Name), b.Manifest.Position,
		map[string]any{"data": mark.With(data, marks), "binaryData": binaryData})
}

// isText reports whether bytes would come through Terraform's strings unchanged.
func isText(bytes string) bool {
	return strings.ToValidUTF8(bytes, "") == bytes && !strings.Contains(bytes, "\x00") && norm.NFC.IsNormalString(bytes)
}

// items maps encoded keys back to paths. It is nil if there are none.
func (f Folder) items() any {
	files, marks := mark.Peel(f.Files)
	byPath, _ := files.(map[string]any)
	var items []any
	encoded := f.EncodeKeys
	for _, path := range document.SortedKeys(byPath) {
		key := f.key(path)
		items = append(items, map[string]any{"key": key, "path": path})
		encoded = encoded || key != path
	}
	if !encoded {
		return nil
	}
	return mark.With(append([]any{}, items...), marks&mark.Unknown)
}

// standardVolumes returns the volumes that every pod has, and their mounts.
func (b *builder) standardVolumes() (volumes, mounts []any) {
	for _, folder := range b.Folders {
		configMap := map[string]any{"name": dashed(b.chart, folder.Name), "items": folder.items()}
		if folder.Executable {
			configMap["defaultMode"] = json.Number("493") // 0755
		}
		volumes = append(volumes, map[string]any{"name": folder.Volume, "configMap": configMap})
		mounts = append(mounts, map[string]any{"name": folder.Volume, "mountPath": folder.MountPath})
	}
	for _, secret := range b.Secrets {
		// The name of a secret may hold what that of a volume may not.
		name := "secret-" + strings.ToLower(strings.NewReplacer("_", "-", ".", "-").Replace(secret.Name)) + "-volume"
		source := map[string]any{"secretName": secret.SecretName}
		mount := map[string]any{"name": name, "mountPath": secret.Path, "readOnly": true}
		if secret.Key != nil {
			source["items"], mount["subPath"] = []any{map[string]any{"key": secret.Key, "path": secret.Name}}, secret.Name
		}
		volumes, mounts = append(volumes, map[string]any{"name": name, "secret": source}), append(mounts, mount)
	}
	return volumes, mounts
}
