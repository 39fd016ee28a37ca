package helper

import (
	"encoding/json"
	"strconv"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
)

// longestPortName is the limit of IANA service names, which Kubernetes adopts.
const longestPortName = 15

// Protocol is the transport protocol of an endpoint of this type.
func Protocol(endpointType string) string {
	if endpointType == "UDP" {
		return "UDP"
	}
	return "TCP"
}

func servicePorts(in *input) (any, error) {
	endpoints, _ := in.read("workload", "endpoints").(map[string]any)
	ports := []any{}
	served, taken := map[string]bool{}, map[string]bool{}
	for _, name := range document.SortedKeys(endpoints) {
		endpoint := endpoints[name]
		port, hasPort := field(endpoint, "port").(json.Number)
		protocol := Protocol(text(endpoint, "type"))
		if !hasPort || served[protocol+port.String()] {
			continue
		}
		served[protocol+port.String()] = true
		targetPort, hasTarget := field(endpoint, "targetPort").(json.Number)
		if !hasTarget || targetPort == "0" {
			targetPort = port
		}
		ports = append(ports, map[string]any{
			"name": claim(portName(name, port), taken), "port": port, "targetPort": targetPort, "protocol": protocol,
		})
	}
	return ports, nil
}

func portName(endpoint string, port json.Number) string {
	name := strings.Trim(strings.Map(func(r rune) rune {
		switch {
		case 'a' <= r && r <= 'z', '0' <= r && r <= '9':
			return r
		case r == '_', r == '-':
			return '-'
		}
		return -1
	}, strings.ToLower(endpoint)), "-")
	if name == "" {
		return "port-" + port.String()
	}
	return strings.TrimRight(name[:min(len(name), longestPortName)], "-")
}

// claim returns base, or the first of base-2, base-3 and so on that is free.
func claim(base string, taken map[string]bool) string {
	name := base
	for n := 2; taken[name]; n++ {
		suffix := "-" + strconv.Itoa(n)
		name = base[:min(len(base), longestPortName-len(suffix))] + suffix
	}
	taken[name] = true
	return name
}
