package workflowrun

import (
	"cmp"
	"fmt"

	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
)

// Phase sums up a run's conditions: a WorkflowRun has no phase of its own.
type Phase string

// Unknown is the phase of a run that was removed before its result was seen.
const (
	Pending   Phase = "Pending"
	Running   Phase = "Running"
	Succeeded Phase = "Succeeded"
	Failed    Phase = "Failed"
	Unknown   Phase = "Unknown"
)

// Status is what was last seen of a run.
type Status struct {
	UID     string
	Phase   Phase
	Message string
}

// Ended reports whether the status is the last, so that there is no need to refresh it.
func (s Status) Ended() bool { return s.Phase != Pending && s.Phase != Running }

func readStatus(live *kube.Object) Status {
	uid := string(live.GetUID())
	completed, running := kube.FindCondition(live, "WorkflowCompleted"), kube.FindCondition(live, "WorkflowRunning")
	succeeded, failed := kube.FindCondition(live, "WorkflowSucceeded"), kube.FindCondition(live, "WorkflowFailed")
	switch {
	case succeeded.Status == "True", completed.Status == "True" && completed.Reason == "WorkflowSucceeded":
		return Status{uid, Succeeded, cmp.Or(succeeded.Message, completed.Message)}
	case failed.Status == "True", completed.Status == "True":
		return Status{uid, Failed, cmp.Or(failed.Message, completed.Message) + failedTasks(live)}
	case running.Status == "True":
		return Status{uid, Running, running.Message}
	}
	return Status{uid, Pending, completed.Message}
}

// failedTasks has a line for each, since the condition says only that something failed.
func failedTasks(live *kube.Object) string {
	var lines string
	for _, task := range (kube.Field{"status", "tasks"}).Maps(live.Object) {
		if task["phase"] == "Failed" || task["phase"] == "Error" {
			lines += fmt.Sprintf("\nTask %s: %s", task["name"], cmp.Or(task["message"], task["phase"]))
		}
	}
	return lines
}
