package plane

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/Masterminds/semver/v3"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
)

// shape is how a release differs from the current one, which is the zero value.
type shape struct {
	// secretRef is the earlier name of secretKeyRef.
	secretRef   bool
	flatGateway bool
	// fixedGateway is a flat gateway that has both sides, and no say in which Gateway serves them.
	fixedGateway bool
	// bareLink is an observabilityPlaneRef that is only a name.
	bareLink bool
}

// releaseBefore reports whether the Spec is for a release before a version. Pre-releases count as their release.
func (s Spec) releaseBefore(major, minor uint64) bool {
	release, err := semver.NewVersion(s.Release)
	return err == nil && (release.Major() < major || release.Major() == major && release.Minor() < minor)
}

func (s Spec) releaseShape() shape {
	return shape{
		secretRef: s.Type == Build || s.releaseBefore(1, 0), flatGateway: s.releaseBefore(0, 17),
		fixedGateway: s.releaseBefore(0, 15), bareLink: s.releaseBefore(0, 15),
	}
}

func (s Spec) checkRelease() fault.List {
	if s.Release == "" {
		return nil
	}
	var problem string
	switch _, err := semver.NewVersion(s.Release); {
	case err != nil:
		problem = `is not a version such as "1.2" or "0.16.0"`
	case s.releaseBefore(0, 12):
		problem = "is before 0.12, the oldest release that Patchbay writes planes for"
	case s.Type == Build && !s.releaseBefore(1, 0):
		problem = `has no BuildPlane. From 1.0 on, use type = "workflow"`
	case s.Type == Workflow && s.releaseBefore(1, 0):
		problem = `has no WorkflowPlane. Before 1.0, use type = "build"`
	case s.Namespace == "" && s.releaseBefore(0, 14):
		problem = "has no cluster-scoped planes. Before 0.14, set namespace"
	default:
		return s.checkShape(s.releaseShape())
	}
	return fault.List{fault.New("Plane does not fit the release", "%q %s.", s.Release, problem).On("openchoreo_version")}
}

// checkShape refuses what an older shape has no place for.
func (s Spec) checkShape(in shape) fault.List {
	var faults fault.List
	if gateway := orZero(s.Gateway); in.flatGateway && s.Type == Data {
		if flat := gateway.flatten(); flat.PublicVirtualHost == "" || !reflect.DeepEqual(flat.nest(), gateway) {
			faults = append(faults, fault.New("Gateway does not fit the release",
				"This release of OpenChoreo has the flat gateway of 0.16 and earlier. It needs gateway.ingress.external, and may have "+
					"gateway.ingress.internal, each with http, https or both on one host. It has no egress, tls or listener_name.").On("gateway"))
		} else if in.fixedGateway && (flat.OrganizationVirtualHost == "" || flat.withChartNames() != flat.withoutNames().withChartNames()) {
			faults = append(faults, fault.New("Gateway does not fit the release",
				"Before 0.15, OpenChoreo needs gateway.ingress.internal too, and takes no name or namespace of a Gateway.").On("gateway"))
		}
	}
	if in.bareLink && s.Observability != nil && s.Observability.Namespace == "" {
		faults = append(faults, fault.New("Link does not fit the release",
			"Before 0.15, OpenChoreo links a plane only to an observability plane in its own namespace.").On("observability_plane"))
	}
	return faults
}

// discoverShape asks the cluster how it wants the plane written.
func (s Spec) discoverShape(ctx context.Context, client *kube.Client) (shape, error) {
	schema, err := client.Schema(ctx, s.collection().GroupVersionResource, s.Kind())
	if schema == nil {
		return s.releaseShape(), err
	}
	declares := func(field ...string) bool { return schema.At(field) != nil }
	found := shape{
		secretRef:   declares("spec", "clusterAgent", "clientCA", "secretRef") && !declares("spec", "clusterAgent", "clientCA", "secretKeyRef"),
		flatGateway: declares("spec", "gateway", "publicVirtualHost") && !declares("spec", "gateway", "ingress"),
		bareLink:    orZero(schema.At(kube.Field{"spec", "observabilityPlaneRef"})).Type == "string",
	}
	found.fixedGateway = found.flatGateway && !declares("spec", "gateway", "publicGatewayName")
	return found, s.checkShape(found).Err()
}

// crdPatience is how long a CRD that the same run has installed may take to be served.
const crdPatience = 10 * time.Second

// AwaitKind returns once the cluster serves an OpenChoreo kind, and otherwise says what it serves instead.
func AwaitKind(ctx context.Context, client *kube.Client, kind string) error {
	return awaitKind(ctx, client, kind, crdPatience)
}

func awaitKind(ctx context.Context, client *kube.Client, kind string, patience time.Duration) error {
	otherName := strings.NewReplacer("BuildPlane", "WorkflowPlane", "WorkflowPlane", "BuildPlane").Replace(kind)
	var served []string
	answered, start := false, time.Now()
	err := kube.Wait(ctx, func() (bool, error) {
		// A slow answer may be out of date, so only a question that is asked after the wait is the last.
		isLast := answered && time.Since(start) > patience
		kinds, err := client.Kinds(ctx, APIVersion)
		if err == nil {
			served, answered = kinds, true
		}
		return slices.Contains(served, kind) || slices.Contains(served, otherName) || isLast, err
	})
	switch {
	case slices.Contains(served, kind):
		return nil
	case slices.Contains(served, otherName):
		t, _ := parseKind(otherName)
		return fault.New("Cluster does not serve this kind", "%s has no %s: its release of OpenChoreo calls it %s. Use type = %q.",
			client.Host(), kind, otherName, t).On("type")
	case err != nil && (!answered || !errors.Is(err, context.DeadlineExceeded)):
		return err
	}
	return notServed(client, kind, served)
}

func notServed(client *kube.Client, kind string, served []string) error {
	return fault.New("Cluster does not serve this kind", "%s has no %s. Check that kubernetes names the control plane's cluster, and "+
		"that OpenChoreo's CRDs are installed first. It serves these kinds of %s: %s.", client.Host(), kind, APIVersion, fault.Choices(served))
}
