package plane

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/labels"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
)

// Filter chooses planes. Its zero value chooses all.
type Filter struct {
	Type Type
	// Namespace leaves out the cluster-scoped planes too.
	Namespace string
	PlaneID   string
	Labels    map[string]string
}

// Check finds values that no plane can have.
func (f Filter) Check() fault.List {
	return slices.Concat(kube.CheckShortName(f.Namespace, "namespace"), kube.CheckShortName(f.PlaneID, "plane_id"), kube.CheckLabels(f.Labels))
}

// Status is a registered plane, and what the control plane knows of its agents.
type Status struct {
	Spec
	Connected                             bool
	ConnectedAgents                       int64
	Message, LastConnected, LastHeartbeat string
	Terminating                           bool
}

func list(ctx context.Context, client *kube.Client, filter Filter) ([]Status, error) {
	served, err := client.Kinds(ctx, APIVersion)
	if err != nil {
		return nil, err
	}
	if len(served) == 0 {
		return nil, notServed(client, "planes", served)
	}
	var planes []Status
	for _, kind := range served {
		t, clusterScoped := parseKind(kind)
		if t == "" || filter.Type != "" && filter.Type != t || clusterScoped && filter.Namespace != "" {
			continue
		}
		objects, err := client.List(ctx, Collection(kind, filter.Namespace), labels.Set(filter.Labels).String())
		if err != nil {
			return nil, err
		}
		for _, live := range objects {
			status, err := readStatus(&live)
			if err != nil {
				return nil, fmt.Errorf("%s %s: %w", kind, live.GetName(), err)
			}
			if filter.PlaneID == "" || filter.PlaneID == status.AgentID() {
				planes = append(planes, status)
			}
		}
	}
	slices.SortFunc(planes, func(a, b Status) int { return strings.Compare(a.String(), b.String()) })
	return planes, nil
}

func readStatus(live *kube.Object) (Status, error) {
	spec, err := parse(live.Object)
	value, _ := kube.Field{"status", "agentConnection"}.In(live.Object)
	connection, _ := value.(map[string]any)
	agents, _ := connection["connectedAgents"].(int64)
	text := func(key string) string { return kube.Field{key}.Text(connection) }
	return Status{
		Spec: spec, Connected: connection["connected"] == true, ConnectedAgents: agents,
		Message: text("message"), LastConnected: text("lastConnectedTime"), LastHeartbeat: text("lastHeartbeatTime"),
		Terminating: live.GetDeletionTimestamp() != nil,
	}, err
}

// List returns the planes of every kind that the cluster serves, in the order of their IDs. It first waits until each
// awaited name is that of a plane, and every such plane has an agent. A name may be "namespace/name", or a whole ID.
func List(ctx context.Context, client *kube.Client, filter Filter, awaited ...string) ([]Status, error) {
	var planes []Status
	var lacking []string
	err := kube.Wait(ctx, func() (bool, error) {
		found, err := list(ctx, client, filter)
		if err == nil {
			planes, lacking = found, lackingAgents(found, awaited)
		}
		return len(lacking) == 0, err
	})
	if len(lacking) > 0 && errors.Is(err, context.DeadlineExceeded) {
		return nil, fault.New("No agent has connected", "At the end of timeouts.read:\n%s\nThe status lags by up to a minute. Check that the "+
			"chart's clusterAgent.planeID is the plane's ID, and let patchbay_gateway test the URL and the certificates.",
			strings.Join(lacking, "\n")).On("wait_for")
	}
	return planes, client.Explain(err, "list planes")
}

// lackingAgents has a line for each plane that is still awaited.
func lackingAgents(planes []Status, names []string) []string {
	var lines []string
	for _, name := range names {
		exists := false
		for _, p := range planes {
			if name != p.Name && name != p.path() && name != p.String() {
				continue
			}
			if exists = true; !p.Connected {
				lines = append(lines, strings.TrimSuffix(fmt.Sprintf("  %s has no agent with plane ID %q: %s", p.ID, p.AgentID(), p.Message), ": "))
			}
		}
		if !exists {
			lines = append(lines, fmt.Sprintf("  %q is not registered, or the filters leave it out", name))
		}
	}
	return lines
}
