package app

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

const shop = `---
name: shop
dependencies: ["ucf.svc.web:1.0.0-GA"]
secrets:
  any id: {k8sSecret: {secretName: keys, key: API}}
components:
- name: web
  type: ucf.svc.web
  parameters: {size: 1, db: {user: a, pool: 2}, hosts: [x, y]}
  secrets: {api-key: any id}
  files: {bot: ../samples/bot}
- {name: a, type: ucf.svc.external-endpoint}
- {name: b, type: ucf.svc.external-endpoint, parameters: }
connections:
  web/bus: [a/endpoint, b/endpoint]
  web/self: web/http
`

func read(t testing.TB, text string, params ...string) (*Application, error) {
	t.Helper()
	file, err := document.ParseLoosely("apps/shop/app.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	for i, content := range params {
		params[i] = filepath.Join(t.TempDir(), "params.yaml")
		if err := os.WriteFile(params[i], []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return Read(file, params)
}

func TestRead(t *testing.T) {
	a, err := read(t, shop, "web: {size: 2, db: {user: b}, hosts: [z]}\n#> type: object\na:", "", "web: {size: 3}\nb: {port: 1}\ngone: {}")
	if err != nil {
		t.Fatal(err)
	}
	web := a.Components[0]
	const want = `["1.0.0-GA",{"db":{"pool":2,"user":"b"},"hosts":["z"],"size":3},{"api-key":{"key":"API","secretName":"keys"}},` +
		`{"bot":"apps/samples/bot"},{"port":1}]`
	if got := document.EncodeJSON([]any{web.Version, web.Parameters, web.Secrets, web.Files, a.Components[2].Parameters}); got != want {
		t.Errorf("got %s", got)
	}
	if !slices.Equal(a.Connections, []Connection{{"web", "bus", "a", "endpoint"}, {"web", "bus", "b", "endpoint"}, {"web", "self", "web", "http"}}) {
		t.Errorf("connections = %v", a.Connections)
	}
	if len(a.Warnings) != 1 || !strings.Contains(a.Warnings.Error(), `params.yaml:3: The application has no component "gone"`) ||
		a.Warnings[0].Argument[0] != "params_files" {
		t.Errorf("warnings = %v", a.Warnings)
	}
}

func TestErrorsLocate(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{"web/http", "wbe/http", `app.yaml:16: The connection names "wbe", but the components are: "a", "b", "web".`},
		{"web/http", "web", ":16: Each end of a connection is written COMPONENT/ENDPOINT"},
		{"b/endpoint", "a/endpoint", ":15: web/bus is already connected"},
		{"name: b,", "name: a,", `:13: Each component needs its own name, but "a" is also on line 12`},
		{"name: b,", "name: ../b,", ":13: A feature's name becomes a folder"},
		{"api-key: any id", "api-key: other", `:10: The component "web" uses the secret "other", but the application defines: "any id"`},
		{"k8sSecret:", "vaultAgent:", `:5: The secret "any id" needs a map k8sSecret`},
		{`"ucf.svc.web:1.0.0-GA"`, "ucf.svc.web: 1.0.0", ":3: Each dependency"},
		{"  type: ucf.svc.web\n", "", `:7: The field "type" needs a value`},
		{"parameters: }", "parameters: [] }", `:13: The field "parameters" must be a map`},
		{"connections:", "---\nconnections:", "a second starts here"},
		{"components:", "component:", "lists its components"},
	} {
		if _, err := read(t, strings.Replace(shop, c.old, c.replacement, 1)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: %v", c.replacement, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(shop)
	f.Add("# nothing else")
	f.Fuzz(func(t *testing.T, text string) {
		if a, err := read(t, text); a == nil && len(fault.From(err)) == 0 {
			t.Error("neither an application nor a fault")
		}
	})
}
