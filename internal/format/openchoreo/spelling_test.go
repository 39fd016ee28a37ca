package openchoreo_test

import (
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo"
)

func TestWrongCaseIsNamed(t *testing.T) {
	binding := object("ReleaseBinding", "b", "owner: {projectName: shop, componentName: app}, environment: test")
	for _, c := range []struct{ right, wrong, want string }{
		{"kind: Component,", "kind: COMPONENT,", `must be "Component", but found "COMPONENT"`},
		{"kind: ReleaseBinding", "kind: Releasebinding", `must be "ReleaseBinding", but found "Releasebinding"`},
		{"openchoreo.dev/", "OpenChoreo.dev/", `start with "openchoreo.dev/", but found "OpenChoreo.dev/v1alpha1"`},
	} {
		t.Run(c.wrong, func(t *testing.T) {
			dir := t.TempDir()
			writeFile(t, dir, "app.yaml", strings.ReplaceAll(app{siblings: binding}.String(), c.right, c.wrong))
			_, err := feature.NewLoader(new(openchoreo.Format)).Load(t.Context(), feature.Settings{Name: "app", Source: dir})
			expectFault(t, fault.From(err), false, "app.yaml:", c.want)
		})
	}
}
