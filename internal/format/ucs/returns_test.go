package ucs_test

import (
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Otherwise the clients of a second instance would dial the first.
func TestNameSuffixReachesTheServiceOfAnIngress(t *testing.T) {
	f := folder{"manifest.yaml": head + `ingress-endpoints:
  - {name: long, scheme: http, service: shop-web-a, port: 1}
  - {name: short, scheme: http, service: b}
  - {name: far, scheme: http, service: far.example.com, port: 3}
` + spec + `  - {name: a, type: ucf.k8s.service, parameters: {ports: [{name: short, port: 1}]}}
  - {name: b, type: ucf.k8s.service, parameters: {fullNameOverride: true, ports: [{name: short, port: 2}]}}
`}
	loaded := f.load(t, inputs(t, "nameSuffix: two"))
	for ingress, want := range map[string]string{
		"long":  "{address: shop-two-web-a, port: 1, protocol: TCP, scheme: http}",
		"short": "{address: b-two, port: 2, protocol: TCP, scheme: http}",
		"far":   "{address: far.example.com, port: 3, protocol: TCP, scheme: http}",
	} {
		expectValue(t, ingress, returns(t, loaded, ingress), want)
	}

	pending := f.load(t, feature.Settings{Inputs: map[string]any{"nameSuffix": mark.With(nil, mark.Unknown)}})
	if address, _ := mark.Get(returns(t, pending, "long"), "address"); !mark.Of(address).Has(mark.Unknown) {
		t.Errorf("the address is %v while the suffix is unknown", address)
	}
}

func TestProtocolIsThatOfTheChosenService(t *testing.T) {
	loaded := folder{"manifest.yaml": head + "ingress-endpoints: [{name: dns, scheme: none, service: shop-web-b}]\n" + spec +
		`  - {name: a, type: ucf.k8s.service, parameters: {ports: [{name: dns, port: 53}]}}
  - {name: b, type: ucf.k8s.service, parameters: {ports: [{name: dns, port: 53, protocol: UDP}]}}
`}.load(t, feature.Settings{})
	if dns, _ := loaded.Ingress("dns"); !feature.Agree(dns.Protocol, "UDP") {
		t.Errorf("a UDP client is refused, since the protocol is %q", dns.Protocol)
	}
	expectValue(t, "dns", returns(t, loaded, "dns"), "{address: shop-web-b, port: 53, protocol: UDP, scheme: none}")
}

func TestProtocolThatKubernetesLacksIsAWarning(t *testing.T) {
	loaded := folder{"manifest.yaml": head + spec +
		"  - {name: a, type: ucf.k8s.service, parameters: {ports: [{port: 53, protocol: udp}]}}\n"}.load(t, feature.Settings{})
	expectFault(t, loaded.Warnings, "manifest.yaml:13", `"udp"`, `"UDP"`)
}
