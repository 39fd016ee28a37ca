package plane

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
)

// lastApplied is kubectl's own copy of an object, which no configuration should have to repeat.
const lastApplied = "kubectl.kubernetes.io/last-applied-configuration"

// Register creates the plane. It refuses to take over an object that exists.
func (s Spec) Register(ctx context.Context, client *kube.Client) error {
	in, err := s.prepare(ctx, client)
	if err == nil {
		_, err = client.Create(ctx, s.collection(), &kube.Object{Object: s.object(in).value()})
	}
	if exists, ok := errors.AsType[kube.ExistsError](err); ok {
		if exists.Object.GetDeletionTimestamp() != nil {
			return s.terminating(exists.Object)
		}
		return fault.New("Plane already exists", "%s is already registered at %s, and Patchbay takes over nothing unasked. "+
			"Choose another name, or import it with the ID %q.", s.ID, client.Host(), s.ID).On("name")
	}
	return client.Explain(err, "create "+s.String())
}

func (s Spec) prepare(ctx context.Context, client *kube.Client) (shape, error) {
	if err := AwaitKind(ctx, client, s.Kind()); err != nil {
		return shape{}, err
	}
	return s.discoverShape(ctx, client)
}

// Update changes a registered plane from before to s. With force it overrules other field managers.
func (s Spec) Update(ctx context.Context, client *kube.Client, before Spec, force bool) fault.List {
	warnings, err := s.update(ctx, client, before, force)
	if conflicts := kube.Conflicts(err); len(conflicts) > 0 {
		err = s.conflict(conflicts)
	}
	warnings.Add(client.Explain(err, "update "+s.String()))
	return warnings
}

func (s Spec) update(ctx context.Context, client *kube.Client, before Spec, force bool) (warnings fault.List, err error) {
	in, err := s.prepare(ctx, client)
	if err != nil {
		return nil, err
	}
	live, err := client.Get(ctx, s.collection(), s.Name)
	if err != nil {
		return nil, err
	}
	wanted := s.object(in).value()
	if live != nil {
		// The server would accept the apply.
		if live.GetDeletionTimestamp() != nil {
			return nil, s.terminating(live)
		}
		if warnings, err = s.giveUp(ctx, client, live, kube.Dropped(live.Object, before.object(in).value(), wanted), force); err != nil {
			return nil, err
		}
	}
	_, err = client.Apply(ctx, s.collection(), &kube.Object{Object: wanted}, force)
	return warnings, err
}

// giveUp deals with the fields that the plan shows going but an apply would leave, since somebody else manages them too.
// It comes before the apply, which could otherwise leave half of an object that the schema wants whole.
func (id ID) giveUp(ctx context.Context, client *kube.Client, live *kube.Object, dropped []kube.Field, force bool) (fault.List, error) {
	var warnings fault.List
	var shared []kube.Field
	for _, field := range dropped {
		if managers := kube.OtherManagers(live, field); len(managers) > 0 {
			shared = append(shared, field)
			warnings = append(warnings, fault.Warn("Field stays with another manager", "Patchbay no longer manages .%s of %s, but %s does, "+
				"so the field stays. With force_conflicts it would have been removed.", field, id, fault.Choices(managers)))
		}
	}
	if force && len(shared) > 0 {
		return nil, client.Remove(ctx, id.collection(), id.Name, shared)
	}
	return warnings, nil
}

func (id ID) conflict(conflicts []kube.Conflict) error {
	var lines strings.Builder
	for _, conflict := range conflicts {
		fmt.Fprintf(&lines, "  %s is managed by %s\n", conflict.Field, conflict.Manager)
	}
	return fault.New("Another manager owns a field", "These fields of %s have other values, set by somebody else:\n%s"+
		"Set force_conflicts = true to take them over, or make the configuration agree.", id, &lines).On("force_conflicts")
}

// Refresh returns s as the cluster has it, or nil if the plane is gone. Fields that s leaves unset stay unset.
func (s Spec) Refresh(ctx context.Context, client *kube.Client) (*Spec, fault.List) {
	found, faults := s.Read(ctx, client)
	if found == nil {
		return nil, faults
	}
	if s.ClientCA == "" && s.ClientCASecret != nil && found.ClientCA != "" {
		faults = append(faults, fault.Warn("Gateway ignores client_ca_secret",
			"Another manager has set .spec.clusterAgent.clientCA.value of %s, which wins over the Secret.", s.ID).On("client_ca_secret"))
	}
	now, err := s.refreshed(*found)
	faults.Add(err)
	return &now, faults
}

// Read returns the whole plane, whoever manages its fields, or nil if there is none.
func (id ID) Read(ctx context.Context, client *kube.Client) (*Spec, fault.List) {
	live, err := client.Get(ctx, id.collection(), id.Name)
	if live == nil {
		return nil, fault.From(client.Explain(err, "read "+id.String()))
	}
	found, err := parse(live.Object)
	if err != nil {
		return nil, fault.From(client.Explain(err, "read "+id.String()))
	}
	found.ID = id
	delete(found.Annotations, lastApplied)
	if live.GetDeletionTimestamp() == nil {
		return &found, nil
	}
	warning := id.terminating(live)
	warning.Warning = true
	return &found, fault.List{warning}
}

// Deregister deletes the plane, and waits until it is gone.
func (id ID) Deregister(ctx context.Context, client *kube.Client) error {
	err := client.Delete(ctx, id.collection(), id.Name)
	if held, ok := errors.AsType[kube.HeldError](err); ok {
		return fault.New("Deletion is blocked", "%s is still there at the end of timeouts.delete. %s Then destroy it again.", id, blocker(held.Object))
	}
	return client.Explain(err, "delete "+id.String())
}

func (id ID) terminating(live *kube.Object) fault.Fault {
	return fault.New("Plane is being deleted", "%s is on its way out, and can be registered again once it is gone. %s", id, blocker(live))
}

// blocker says what keeps a deleted plane from going.
func blocker(live *kube.Object) string {
	held := fmt.Sprintf("Its finalizers hold it: %s.", fault.Choices(live.GetFinalizers()))
	if finalizing := kube.FindCondition(live, "Finalizing"); finalizing.Reason == "DeletionBlocked" {
		return fmt.Sprintf("%s The controller reports %s: %q. Delete the Environments that use the plane, or point them at another.",
			held, finalizing.Reason, finalizing.Message)
	}
	return held + " OpenChoreo's own lets go once its controller has told the Cluster Gateway, so check that both are running."
}
