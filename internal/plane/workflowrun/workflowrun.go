// Package workflowrun starts an OpenChoreo WorkflowRun and follows it.
//
// A run is an event more than a thing: the controller deletes it once its time to live is over, and that is no reason
// to run it again. So a run that is gone keeps its last result, and is told by its UID from a later one of its name.
package workflowrun

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane"
)

const kind = "WorkflowRun"

// Run is one execution of a workflow.
type Run struct {
	Name, Namespace string
	Workflow        string
	// WorkflowKind and TTL are left to the cluster when empty.
	WorkflowKind, TTL string
	// Parameters is a document value.
	Parameters map[string]any
	Labels     map[string]string
}

// Check finds the mistakes that show without a cluster. Empty values pass.
func (r Run) Check() fault.List {
	faults := slices.Concat(kube.CheckName(r.Name, "name"), kube.CheckShortName(r.Namespace, "namespace"),
		kube.CheckName(r.Workflow, "workflow"), kube.CheckLabels(r.Labels))
	if !regexp.MustCompile(`^(\d+d)?(\d+h)?(\d+m)?(\d+s)?$`).MatchString(r.TTL) {
		faults = append(faults, fault.New("Invalid duration",
			`%q must be whole days, hours, minutes and seconds, in that order, such as "1d12h".`, r.TTL).On("ttl_after_completion"))
	}
	return faults
}

func (r Run) String() string { return kind + "/" + r.Namespace + "/" + r.Name }

func (r Run) collection() kube.Collection { return plane.Collection(kind, r.Namespace) }

func (r Run) object() *kube.Object {
	workflow := map[string]any{"name": r.Workflow}
	spec := map[string]any{"workflow": workflow}
	if r.WorkflowKind != "" {
		workflow["kind"] = r.WorkflowKind
	}
	if r.Parameters != nil {
		workflow["parameters"] = r.Parameters
	}
	if r.TTL != "" {
		spec["ttlAfterCompletion"] = r.TTL
	}
	object := &kube.Object{Object: map[string]any{"spec": spec}}
	object.SetGroupVersionKind(plane.APIVersion.WithKind(kind))
	object.SetName(r.Name)
	object.SetNamespace(r.Namespace)
	object.SetLabels(r.Labels)
	return object
}

// Start creates the run.
func (r Run) Start(ctx context.Context, client *kube.Client) (Status, error) {
	if err := plane.AwaitKind(ctx, client, kind); err != nil {
		return Status{}, client.Explain(err, "create "+r.String())
	}
	live, err := client.Create(ctx, r.collection(), r.object())
	if _, exists := errors.AsType[kube.ExistsError](err); exists {
		return Status{}, fault.New("Run already exists", "%s already exists at %s. Choose another name, or delete that run.", r, client.Host()).On("name")
	} else if err != nil {
		return Status{}, client.Explain(err, "create "+r.String())
	}
	return readStatus(live), nil
}

// find returns the run that last was seen, or nil if it is gone.
func (r Run) find(ctx context.Context, client *kube.Client, last Status) (*kube.Object, error) {
	live, err := client.Get(ctx, r.collection(), r.Name)
	if live == nil || string(live.GetUID()) != last.UID {
		return nil, err
	}
	return live, nil
}

// Refresh returns the status that follows last.
func (r Run) Refresh(ctx context.Context, client *kube.Client, last Status) (Status, error) {
	status, err := r.refresh(ctx, client, last)
	return status, client.Explain(err, "read "+r.String())
}

func (r Run) refresh(ctx context.Context, client *kube.Client, last Status) (Status, error) {
	switch live, err := r.find(ctx, client, last); {
	case err != nil:
		return last, err
	case live == nil:
		return Status{last.UID, Unknown, "The run was removed before its result was seen."}, nil
	default:
		return readStatus(live), nil
	}
}

// Await follows the run to its end, and fails if the run does. It always returns the latest status.
func (r Run) Await(ctx context.Context, client *kube.Client, status Status) (Status, fault.List) {
	err := kube.Wait(ctx, func() (done bool, err error) {
		status, err = r.refresh(ctx, client, status)
		return status.Ended(), err
	})
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		detail := fmt.Sprintf("%s is still %s at the end of timeouts.create: %q.", r, status.Phase, cmp.Or(status.Message, "no controller has seen it"))
		return status, fault.List{fault.New("Run has not finished",
			"%s It goes on in the cluster. To keep the next apply from replacing it, run terraform untaint.", detail).On("wait")}
	case status.Phase == Failed:
		return status, fault.List{fault.New("Run failed", "%s failed: %s\nThe next apply runs it again.", r, status.Message).On("workflow")}
	case status.Phase == Unknown:
		return status, fault.List{fault.Warn("Run has no result", "%s was removed before its result was seen. "+
			"If its time to live did that, raise ttl_after_completion.", r).On("wait")}
	}
	return status, fault.From(client.Explain(err, "read "+r.String()))
}

// Delete removes the run, unless it is gone already.
func (r Run) Delete(ctx context.Context, client *kube.Client, last Status) error {
	live, err := r.find(ctx, client, last)
	if live != nil {
		err = client.Delete(ctx, r.collection(), r.Name)
	}
	return client.Explain(err, "delete "+r.String())
}
