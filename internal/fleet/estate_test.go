package fleet_test

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/patchbay/terraform-provider-patchbay/internal/format/pratexo/pratexotest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

// Each feature dials the next and the seventh after it, so the whole fleet is one loop: the hardest case to order.
var egresses = []struct {
	id   string
	step int
}{{"first", 1}, {"second", 7}}

// vocabulary writes the same graph in Patchbay's resources, or in Terraform's built-in one, which starts no provider
// and renders nothing.
type vocabulary struct {
	feature, route, architecture string
	// body wraps a resource's arguments, and handle is what follows its address when another takes it.
	body, handle string
}

var (
	patchbay = vocabulary{"patchbay_feature", "patchbay_route", "patchbay_architecture", "%s", ""}
	builtIn  = vocabulary{"terraform_data", "terraform_data", "terraform_data", "input = {\n%s\n}", ".input"}
)

func (v vocabulary) resource(kind, name, meta, arguments string, args ...any) string {
	return fmt.Sprintf("resource %q %q {\n%s\n"+v.body+"\n}\n", kind, name, meta, fmt.Sprintf(arguments, args...))
}

// withForEach declares all features in one block, and all routes in another.
func withForEach(v vocabulary, features int) string {
	var ports, routes []string
	for i := range features {
		ports = append(ports, fmt.Sprintf("f%d = %d", i, 10000+i))
		for _, e := range egresses {
			routes = append(routes, fmt.Sprintf(`%s%d = { from = "f%[2]d", egress = %[1]q, to = "f%[3]d" }`, e.id, i, (i+e.step)%features))
		}
	}
	return fmt.Sprintf("locals {\nports = { %s }\nroutes = { %s }\n}\n", strings.Join(ports, ", "), strings.Join(routes, ", ")) +
		v.resource(v.feature, "features", "for_each = local.ports", "name = each.key\nsource = \"features/${each.key}\"\ninputs = { port = each.value }") +
		v.resource(v.route, "routes", "for_each = local.routes",
			"from = %s.features[each.value.from]%s\negress = each.value.egress\nto = %[1]s.features[each.value.to]%[2]s", v.feature, v.handle) +
		v.resource(v.architecture, "fleet", "", "name = \"fleet\"\nfeatures = values(%s.features)[*]%s\nroutes = values(%s.routes)[*]%[2]s",
			v.feature, v.handle, v.route)
}

// withBlocks declares each feature and route in a block of its own.
func withBlocks(v vocabulary, features int) string {
	var blocks, listedFeatures, listedRoutes []string
	feature := func(i int) string { return fmt.Sprintf("%s.f%d%s", v.feature, i%features, v.handle) }
	for i := range features {
		listedFeatures = append(listedFeatures, feature(i))
		blocks = append(blocks, v.resource(v.feature, fmt.Sprint("f", i), "",
			"name = \"f%d\"\nsource = \"features/f%[1]d\"\ninputs = { port = %d }", i, 10000+i))
		for _, e := range egresses {
			name := fmt.Sprint(e.id, i)
			listedRoutes = append(listedRoutes, v.route+"."+name+v.handle)
			blocks = append(blocks, v.resource(v.route, name, "", "from = %s\negress = %q\nto = %s", feature(i), e.id, feature(i+e.step)))
		}
	}
	return strings.Join(blocks, "") + v.resource(v.architecture, "fleet", "", "name = \"fleet\"\nfeatures = [%s]\nroutes = [%s]",
		strings.Join(listedFeatures, ", "), strings.Join(listedRoutes, ", "))
}

type shape func(v vocabulary, features int) string

// estate returns a workspace in which every feature has a source of its own.
func estate(tb testing.TB, declare shape, features int) *tftest.Workspace {
	tb.Helper()
	w := tftest.New(tb, declare(patchbay, features))
	// Users' Terraform speaks TLS to a provider, and that is part of the cost.
	w.Env = []string{"TF_DISABLE_PLUGIN_TLS="}
	for i := range features {
		service(fmt.Sprint("f", i)).Write(tb, w.Path(fmt.Sprint("features/f", i)))
	}
	return w
}

func baseline(tb testing.TB, declare shape, features int) *tftest.Workspace {
	tb.Helper()
	w := tftest.New(tb, declare(builtIn, features))
	w.Write("versions.tf", "")
	return w
}

// service has a Compose file of 4 kB, which an input and both its egresses patch.
func service(name string) Feature {
	var compose strings.Builder
	fmt.Fprintf(&compose, "services:\n  app:\n    image: example/%[1]s:1.0\n    hostname: %[1]s\n    environment:\n      PORT: 80\n", name)
	for i := 0; compose.Len() < 4000; i++ {
		fmt.Fprintf(&compose, "      SETTING_%03d: value-%d-of-%s # Says what the setting is for.\n", i, i, name)
	}
	files := Feature{
		Manifest: "id: service\ningresses: [{id: in}]\nconnections: [{id: first}, {id: second}]\n",
		Compose:  compose.String(),
		Schema:   `{"properties": {"port": {"type": "integer", "default": 80}}}`,
		Midlayer: `{"port": ` + Rule("compose.yaml", Copy("userInput", Env("PORT"))) + "}",
		Ingress:  `{"returns": {"address": ` + Return("/services/app/hostname") + `, "port": ` + Return(Env("PORT")) + "}}",
	}
	for _, e := range egresses {
		files["container/routing/"+e.id+".json"] = `{"externalVariables": ["address", "port"], "files": ` +
			Rule("compose.yaml", Copy("address", Env(e.id+"_host")), Copy("port", Env(e.id+"_port"))) + "}"
	}
	return files
}
