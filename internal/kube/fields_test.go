package kube_test

import (
	"fmt"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
)

func fromYAML(t *testing.T, text string) (object map[string]any) {
	t.Helper()
	if err := yaml.Unmarshal([]byte(text), &object); err != nil {
		t.Fatal(err)
	}
	return object
}

func TestDropped(t *testing.T) {
	live := fromYAML(t, "{kept: 1, whole: {a: 1}, mixed: {ours: 1, theirs: 1}, part: {a: 1, b: 1}}")
	before := fromYAML(t, "{kept: 1, whole: {a: 2}, mixed: {ours: 1}, part: {a: 1, b: 1}, gone: 1}")
	if got, want := fmt.Sprint(kube.Dropped(live, before, fromYAML(t, "{kept: 2, part: {a: 1}}"))), "[mixed.ours part.b whole]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestOtherManagersOwnValuesNotMaps(t *testing.T) {
	object := &kube.Object{Object: fromYAML(t, `
spec: {gateway: {port: 1}}
metadata:
  managedFields:
  - {manager: patchbay, fieldsV1: {"f:spec": {"f:gateway": {"f:port": {}}}}}
  - {manager: controller, fieldsV1: {"f:spec": {"f:gateway": {".": {}}}}}
  - {manager: kubectl, fieldsV1: {"f:spec": {"f:gateway": {"f:port": {}}}}}`)}
	for _, field := range []kube.Field{{"spec", "gateway"}, {"spec", "gateway", "port"}} {
		if got := fmt.Sprint(kube.OtherManagers(object, field)); got != "[kubectl]" {
			t.Errorf("%s: got %s, want kubectl alone", field, got)
		}
	}
}
