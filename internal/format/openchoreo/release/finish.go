package release

import (
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/dialect"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// finish labels the objects, adds the network policy, and puts all in order.
func (r *Release) finish() {
	plan := r.plan
	labels := plan.metadataField("labels").(map[string]any)
	if plan.Workload.Legacy {
		labels = plan.nameLabels()
	}
	for _, object := range r.Objects {
		object.body = dialect.Overlaid(object.body, "/metadata/labels", labels)
	}
	if !plan.Workload.Legacy {
		policy := &Object{
			Plane: manifest.DataPlane, Origin: "the network policy", Position: plan.Workload.Position, Sequence: r.rendered, isPolicy: true,
		}
		policy.set(plan.networkPolicy())
		r.Objects = append(r.Objects, policy)
	}
	slices.SortStableFunc(r.Objects, compareObjects)
	if first := slices.IndexFunc(r.Objects, func(o *Object) bool { return o.Plane != manifest.DataPlane }); first >= 0 && plan.unobserved {
		r.engine.Warn(fault.Warn("No observability plane", "The files hold no observability plane for %s, so OpenChoreo would "+
			"drop the objects that target one, such as %s. They are kept unless strict is set.", plan.plane.Ref, r.Objects[first]).
			At(r.Objects[first].Position))
		if plan.request.Strict {
			r.Objects = r.Objects[:first]
		}
	}
	if plan.planeIsStandIn {
		r.warnOfStandIn()
	}
}

func (r *Release) warnOfStandIn() {
	for _, object := range r.Objects {
		if holdsStandIn(object.Value()) {
			r.engine.Warn(fault.Warn("Gateway is a stand-in", "No data plane is given, so %s has a host under %s, which leads "+
				"nowhere. Add the DataPlane to library, or set the feature's plane.", object, standInDomain).At(object.Position))
			return
		}
	}
}

func holdsStandIn(value any) bool {
	switch value, _ := mark.Peel(value); value := value.(type) {
	case string:
		return strings.Contains(value, standInDomain)
	case []any:
		return slices.ContainsFunc(value, holdsStandIn)
	case map[string]any:
		for _, member := range value {
			if holdsStandIn(member) {
				return true
			}
		}
	}
	return false
}

// Seal adds the rollout hash, and makes each object's Value a document value. It returns further warnings.
func (r *Release) Seal() fault.List {
	r.addRolloutHash()
	for _, object := range r.Objects {
		object.body = r.engine.Settled(object.body, object.Position)
	}
	return r.engine.Finish()
}
