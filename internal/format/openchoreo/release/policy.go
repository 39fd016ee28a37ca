package release

import (
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr/helper"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
)

// tier is a group of clients, with the endpoints that it may reach.
type tier struct {
	endpoints []manifest.Endpoint
	// labels select the clients' namespaces, and system admits only the platform's own pods, such as gateways.
	labels map[string]any
	system bool
}

func (p *Plan) tiers() []tier {
	project := tier{endpoints: p.Workload.Endpoints}
	namespace := tier{labels: map[string]any{
		manifest.Prefix + "namespace": p.Component.Namespace, manifest.Prefix + "environment": p.Environment,
	}}
	system := tier{system: true}
	for _, endpoint := range p.Workload.Endpoints {
		for _, visibility := range endpoint.Visibility {
			switch visibility {
			case manifest.VisibleInNamespace:
				namespace.endpoints = append(namespace.endpoints, endpoint)
			case manifest.VisibleInternally, manifest.VisibleExternally:
				system.endpoints = append(system.endpoints, endpoint)
			}
		}
	}
	return slices.DeleteFunc([]tier{project, namespace, system}, func(t tier) bool { return len(t.endpoints) == 0 })
}

// networkPolicy admits to each endpoint only the clients that its visibility names.
func (p *Plan) networkPolicy() map[string]any {
	policy := map[string]any{"metadata": map[string]any{"name": "openchoreo-" + p.Component.Name, "namespace": p.metadataField("namespace")}}
	pods := map[string]any{"matchLabels": p.metadataField("podSelectors")}
	rules := []any{}
	if p.plane.Annotations[manifest.Prefix+"networkpolicyprovider"] == "cilium" {
		for _, tier := range p.tiers() {
			rules = append(rules, tier.ciliumRule())
		}
		policy["apiVersion"], policy["kind"] = "cilium.io/v2", "CiliumNetworkPolicy"
		policy["spec"] = map[string]any{"endpointSelector": pods, "ingress": rules}
		return policy
	}
	for _, tier := range p.tiers() {
		rules = append(rules, tier.rule())
	}
	spec := map[string]any{"podSelector": pods, "policyTypes": []any{"Ingress"}}
	put(spec, "ingress", rules)
	policy["apiVersion"], policy["kind"], policy["spec"] = "networking.k8s.io/v1", "NetworkPolicy", spec
	return policy
}

const (
	systemLabel          = manifest.Prefix + "system-component"
	ciliumNamespaceLabel = "k8s:io.kubernetes.pod.namespace"
)

func exists(labels ...string) []any {
	expressions := make([]any, len(labels))
	for i, label := range labels {
		expressions[i] = map[string]any{"key": label, "operator": "Exists"}
	}
	return expressions
}

func (t tier) rule() map[string]any {
	peer := map[string]any{"podSelector": map[string]any{}}
	switch {
	case t.system:
		peer = map[string]any{"namespaceSelector": map[string]any{}, "podSelector": map[string]any{"matchExpressions": exists(systemLabel)}}
	case t.labels != nil:
		peer = map[string]any{"namespaceSelector": map[string]any{"matchLabels": t.labels}}
	}
	ports := make([]any, len(t.endpoints))
	for i, endpoint := range t.endpoints {
		ports[i] = map[string]any{"protocol": helper.Protocol(endpoint.Type), "port": endpoint.Port}
	}
	return map[string]any{"from": []any{peer}, "ports": ports}
}

func (t tier) ciliumRule() map[string]any {
	peer := map[string]any{}
	switch {
	case t.system:
		peer["matchExpressions"] = exists(systemLabel, ciliumNamespaceLabel)
	case t.labels != nil:
		peer["matchLabels"], peer["matchExpressions"] = t.labels, exists(ciliumNamespaceLabel)
	}
	var proxied, direct, toPorts []any
	byPortText := func(a, b manifest.Endpoint) int { return strings.Compare(string(a.Port), string(b.Port)) }
	for _, endpoint := range slices.SortedStableFunc(slices.Values(t.endpoints), byPortText) {
		port := map[string]any{"protocol": helper.Protocol(endpoint.Type), "port": string(endpoint.Port)}
		if endpoint.Type == "TCP" || endpoint.Type == "UDP" {
			direct = append(direct, port)
		} else {
			proxied = append(proxied, port)
		}
	}
	if len(proxied) > 0 {
		toPorts = append(toPorts, map[string]any{"ports": proxied, "rules": map[string]any{"http": []any{map[string]any{}}}})
	}
	if len(direct) > 0 {
		toPorts = append(toPorts, map[string]any{"ports": direct})
	}
	return map[string]any{"fromEndpoints": []any{peer}, "toPorts": toPorts}
}
