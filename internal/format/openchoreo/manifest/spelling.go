package manifest

import (
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// MentionsGroup reports whether a text names OpenChoreo's API group, in letters of any case.
func MentionsGroup(text string) bool {
	return strings.Contains(text, Prefix) || strings.Contains(strings.ToLower(text), Prefix)
}

// readKinds are the kinds that play a part in rendering.
func readKinds() []string {
	return []string{
		"Component", "Workload", "ReleaseBinding", "Project", "Environment", "SecretReference",
		"ComponentType", "ClusterComponentType", "Trait", "ClusterTrait",
		"Workflow", "ClusterWorkflow", "WorkflowRun", ComponentWorkflow, ComponentWorkflow + "Run",
		"DataPlane", "ClusterDataPlane", "WorkflowPlane", "ClusterWorkflowPlane", "BuildPlane", "ClusterBuildPlane",
		"ObservabilityPlane", "ClusterObservabilityPlane", "ObservabilityAlertsNotificationChannel",
	}
}

// checkSpelling refuses a group or a kind in the wrong case, as a cluster does. No lookup would find such an object,
// and the loss of an optional one, such as a ReleaseBinding, would go unnoticed.
func checkSpelling(root *document.Node) error {
	var faults fault.List
	if version := root.Get("apiVersion"); !strings.HasPrefix(version.Text, Prefix) {
		faults.Add(fault.New("API group is misspelt", "An apiVersion is case-sensitive. It must start with %q, but found %q.",
			Prefix, version.Text).At(version.Position))
	}
	kind := root.Get("kind")
	for _, known := range readKinds() {
		if written := textOf(kind); written != known && strings.EqualFold(written, known) {
			faults.Add(fault.New("Kind is misspelt", "A kind is case-sensitive. It must be %q, but found %q.", known, written).
				At(kind.Position))
		}
	}
	return faults.Err()
}
