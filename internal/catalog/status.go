package catalog

import (
	"fmt"
	"net/url"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// StatusLinks finds the links in the status of a Kubernetes object, which may be nil. A field that cannot be a link
// gives a warning. The only error is a status that is no object.
func StatusLinks(status any) ([]Link, fault.List) {
	fields, isObject := status.(map[string]any)
	if status != nil && !isObject {
		return nil, fault.List{fault.New("Invalid status", "A status is an object, but this is %s.", document.KindOf(status))}
	}
	var found linkList
	add := func(field string, value any, title string) {
		found.add("status."+field, value, Link{Title: title, Icon: "WebAsset"})
	}
	add("domain", fields["domain"], "Service Domain")
	found.addFQDN(fields["fqdn"], len(found.links) > 0)
	add("url", fields["url"], "Service URL")
	host, _ := mark.Get(status, "ingress", "host")
	add("ingress.host", host, "Ingress URL")
	add("endpoint", fields["endpoint"], "Endpoint")
	for i, endpoint := range itemsOf(fields["endpoints"]) {
		add(fmt.Sprintf("endpoints[%d]", i), endpoint, fmt.Sprintf("Endpoint %d", i+1))
	}
	for i, item := range itemsOf(fields["urls"]) {
		add(fmt.Sprintf("urls[%d]", i), item, fmt.Sprintf("URL %d", i+1))
	}
	// An address without a dot or a scheme is a name that only the cluster knows.
	if address, isText := fields["address"].(string); !isText || strings.Contains(address, ".") || strings.Contains(address, "://") {
		add("address", fields["address"], "Service Address")
	}
	add("hostname", fields["hostname"], "Service Hostname")
	add("externalURL", fields["externalURL"], "External URL")
	return found.links, found.warnings
}

// addFQDN adds a DNS query for the name, after a link to the service unless its domain has given one.
func (l *linkList) addFQDN(value any, hasDomain bool) {
	var service linkList
	service.add("status.fqdn", value, Link{Title: "Service FQDN", Icon: "WebAsset"})
	l.warnings = append(l.warnings, service.warnings...)
	if len(service.links) == 0 {
		return
	}
	if !hasDomain {
		l.links = append(l.links, service.links...)
	}
	if parsed, err := url.Parse(service.links[0].URL); err == nil && parsed.Host != "" {
		query := "https://dns.google/query?name=" + url.QueryEscape(parsed.Hostname()) + "&type=ALL"
		l.links = append(l.links, Link{query, "DNS Query (Google)", "DNS"})
	}
}
