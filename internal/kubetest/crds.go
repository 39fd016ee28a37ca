package kubetest

import (
	"context"
	"maps"
	"os"
	"strings"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"k8s.io/apimachinery/pkg/util/wait"
	"sigs.k8s.io/yaml"

	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
)

var openChoreo = schema.GroupVersion{Group: "openchoreo.dev", Version: "v1alpha1"}

// Install adds CRDs, and waits until they are served.
func (c *Cluster) Install(crds ...Object) {
	c.t.Helper()
	definitions := c.collection(schema.GroupVersion{Group: "apiextensions.k8s.io", Version: "v1"}, "CustomResourceDefinition", "")
	for _, crd := range crds {
		_, err := definitions.Create(c.t.Context(), &unstructured.Unstructured{Object: crd}, metav1.CreateOptions{})
		must(c.t, err)
	}
	for _, crd := range crds {
		must(c.t, wait.PollUntilContextTimeout(c.t.Context(), 20*time.Millisecond, time.Minute, true, func(ctx context.Context) (bool, error) {
			live, err := definitions.Get(ctx, kube.Field{"metadata", "name"}.Text(crd), metav1.GetOptions{})
			return err == nil && kube.FindCondition(live, "Established").Status == "True", err
		}))
	}
}

// ReadCRDs reads files that hold one CRD each.
func ReadCRDs(t testing.TB, paths ...string) []Object {
	t.Helper()
	crds := make([]Object, len(paths))
	for i, path := range paths {
		content, err := os.ReadFile(path)
		must(t, err)
		must(t, yaml.Unmarshal(content, &crds[i]))
	}
	return crds
}

// fields is the schema of an object. A name that ends in "!" is required.
func fields(properties Object) Object {
	named, required := Object{}, []string{}
	for name, property := range properties {
		name, isRequired := strings.CutSuffix(name, "!")
		if named[name] = property; isRequired {
			required = append(required, name)
		}
	}
	return Object{"type": "object", "properties": named, "required": required}
}

func text() Object     { return Object{"type": "string"} }
func port() Object     { return Object{"type": "integer", "minimum": 1, "maximum": 65535} }
func anything() Object { return Object{"type": "object", "x-kubernetes-preserve-unknown-fields": true} }

func defaulted(property Object, value any) Object {
	property["default"] = value
	return property
}

func definition(version schema.GroupVersion, kind string, spec Object, subresources Object) Object {
	plural, scope := strings.ToLower(kind)+"s", "Namespaced"
	if strings.HasPrefix(kind, "Cluster") {
		scope = "Cluster"
	}
	return Object{
		"apiVersion": "apiextensions.k8s.io/v1", "kind": "CustomResourceDefinition", "metadata": Object{"name": plural + "." + version.Group},
		"spec": Object{
			"group": version.Group, "scope": scope, "names": Object{"kind": kind, "plural": plural},
			"versions": []any{Object{
				"name": version.Version, "served": true, "storage": true, "subresources": subresources,
				"schema": Object{"openAPIV3Schema": fields(Object{"spec": spec, "status": anything()})},
			}},
		},
	}
}

// planeCRD defines a kind of plane. secretField is what its release calls the reference to a Secret.
func planeCRD(kind, secretField string, own Object) Object {
	secret := fields(Object{"name!": text(), "key!": text(), "namespace": text()})
	spec := Object{"planeID": text(), "clusterAgent!": fields(Object{"clientCA!": fields(Object{"value": text(), secretField: secret})})}
	maps.Copy(spec, own)
	return definition(openChoreo, kind, fields(spec), Object{"status": Object{}})
}

func workflowFields() Object {
	return Object{"secretStoreRef": fields(Object{"name!": text()}), "observabilityPlaneRef": fields(Object{"kind!": text(), "name!": text()})}
}

// PlaneCRDs are the six kinds of plane of OpenChoreo 1.x.
func PlaneCRDs() []Object {
	listener := fields(Object{"host!": text(), "port!": port(), "listenerName": text()})
	endpoint := fields(Object{"name!": text(), "namespace!": text(), "http": listener, "https": listener, "tls": listener})
	direction := fields(Object{"external": endpoint, "internal": endpoint})
	data := workflowFields()
	data["gateway"] = fields(Object{"ingress": direction, "egress": direction})
	observability := Object{"observerURL!": text(), "rcaAgentURL": text(), "finOpsAgentURL": text()}
	var crds []Object
	for kind, own := range map[string]Object{"DataPlane": data, "WorkflowPlane": workflowFields(), "ObservabilityPlane": observability} {
		crds = append(crds, planeCRD(kind, "secretKeyRef", own), planeCRD("Cluster"+kind, "secretKeyRef", own))
	}
	return crds
}

// LegacyPlaneCRDs are the DataPlane, with its flat gateway, and the BuildPlane of OpenChoreo 0.16.
func LegacyPlaneCRDs() []Object {
	gateway := Object{"publicVirtualHost!": text(), "organizationVirtualHost": text()}
	for side, ports := range map[string][2]int{"public": {19080, 19443}, "organization": {19081, 19444}} {
		gateway[side+"HTTPPort"], gateway[side+"HTTPSPort"] = defaulted(port(), ports[0]), defaulted(port(), ports[1])
		gateway[side+"GatewayName"] = defaulted(text(), "gateway-default")
		gateway[side+"GatewayNamespace"] = defaulted(text(), "openchoreo-data-plane")
	}
	data := workflowFields()
	data["gateway!"] = fields(gateway)
	return []Object{planeCRD("DataPlane", "secretRef", data), planeCRD("BuildPlane", "secretRef", workflowFields())}
}

// OldestPlaneCRDs are the DataPlane and BuildPlane of OpenChoreo 0.14, less their secretStoreRef.
func OldestPlaneCRDs() []Object {
	gateway := fields(Object{
		"publicVirtualHost!": text(), "publicHTTPPort": port(), "publicHTTPSPort": port(),
		"organizationVirtualHost!": text(), "organizationHTTPPort": port(), "organizationHTTPSPort": port(),
	})
	return []Object{
		planeCRD("DataPlane", "secretRef", Object{"gateway!": gateway}),
		planeCRD("BuildPlane", "secretRef", Object{"observabilityPlaneRef": text()}),
	}
}

// WorkflowRunCRD is the WorkflowRun of OpenChoreo 1.x.
func WorkflowRunCRD() Object {
	workflow := fields(Object{"name!": text(), "kind": defaulted(text(), "ClusterWorkflow"), "parameters": anything()})
	return definition(openChoreo, "WorkflowRun", fields(Object{"workflow!": workflow, "ttlAfterCompletion": text()}), Object{"status": Object{}})
}

// CertificateCRD stands in for cert-manager's Certificate. Its status can be written on creation.
func CertificateCRD() Object {
	return definition(schema.GroupVersion{Group: "cert-manager.io", Version: "v1"}, "Certificate", anything(), Object{})
}
