package acceptance_test

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/kubetest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

const (
	run       = "patchbay_workflow_run.build"
	runID     = "WorkflowRun/default/build-1"
	runConfig = `resource "patchbay_workflow_run" "build" {
  name       = "build-1"
  workflow   = "docker"
  parameters = { build = 9007199254740993, tags = ["01", "yes"] }
  wait       = true
}`
	running   = `status: {conditions: [{type: WorkflowRunning, status: "True", message: under way}]}`
	succeeded = `status: {conditions: [{type: WorkflowSucceeded, status: "True", message: all done}]}`
	failed    = `status: {conditions: [{type: WorkflowFailed, status: "True", message: it broke}], tasks: [{name: push, phase: Failed, message: no login}]}`
)

// playController gives the run the next status each time that it is looked at, and counts its creations.
func playController(cluster *kubetest.Cluster, statuses ...string) *atomic.Int32 {
	var created, looks atomic.Int32
	cluster.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodPatch {
			created.Add(1)
		} else if created.Load() > 0 && strings.Contains(r.URL.Path, "/workflowruns/") {
			if n := int(looks.Add(1)); n <= len(statuses) {
				cluster.Patch(runID, statuses[n-1])
			}
		}
		next.ServeHTTP(w, r)
	})
	return &created
}

func TestRunIsNotRepeatedAfterItsTTL(t *testing.T) {
	t.Parallel()
	cluster := kubetest.Start(t, kubetest.WorkflowRunCRD())
	created := playController(cluster, running, succeeded)
	w := connected(t, cluster, runConfig)
	w.Apply()
	expectEqual(t, "result", w.String(run, "phase")+": "+w.String(run, "message"), "Succeeded: all done")
	expectEqual(t, "spec", cluster.Get(runID)["spec"], kubetest.Object{"workflow": kubetest.Object{
		"name": "docker", "kind": "ClusterWorkflow", "parameters": kubetest.Object{"build": int64(9007199254740993), "tags": []any{"01", "yes"}},
	}})

	cluster.Delete(runID)
	w.ExpectEmptyPlan()
	w.Replace("main.tf", "= true", "= false")
	w.Replace("main.tf", `["01", "yes"]`, `tolist(["01", "yes"])`)
	w.Apply()
	expectEqual(t, "phase", w.String(run, "phase"), "Succeeded")
	expectEqual(t, "runs", created.Load(), int32(1))

	// A later run of the same name is somebody else's.
	cluster.Create("{apiVersion: openchoreo.dev/v1alpha1, kind: WorkflowRun, metadata: {name: build-1, namespace: default}, spec: {workflow: {name: theirs}}}")
	w.Replace("main.tf", `"yes"`, `"no"`)
	w.ApplyFails().Expect(t, "Run already exists")
	expectField(t, cluster.Get(runID), "theirs", "spec", "workflow", "name")
}

func TestRunThatFailsIsRunAgain(t *testing.T) {
	t.Parallel()
	cluster := kubetest.Start(t, kubetest.WorkflowRunCRD())
	playController(cluster, failed)
	w := connected(t, cluster, runConfig)
	w.ApplyFails().Expect(t, "Run failed", "it broke", "Task push: no login")
	expectEqual(t, "phase", w.String(run, "phase"), "Failed")

	var created *atomic.Int32
	expectAtTimeout(t, func(limit string) tftest.Diagnostics {
		if created != nil && cluster.Get(runID) != nil {
			cluster.Delete(runID) // The last limit may have run out before its creation was answered.
		}
		created = playController(cluster, running)
		w.Write("main.tf", strings.Replace(runConfig, "= true", "= true\ntimeouts = { create = \""+limit+"\" }", 1))
		return w.ApplyFails()
	}, "Run has not finished", "still Running", "under way")
	expectEqual(t, "runs", created.Load(), int32(1))
	w.Destroy()
	expectEqual(t, "runs left over", len(cluster.List("WorkflowRun")), 0)
}

func TestRunThatIsNotAwaited(t *testing.T) {
	t.Parallel()
	cluster := kubetest.Start(t, kubetest.WorkflowRunCRD())
	w := connected(t, cluster, strings.Replace(runConfig, "wait       = true", "workflow_kind = \"Workflow\"\nttl_after_completion = \"1d\"", 1))
	w.Apply()
	expectEqual(t, "phase", w.String(run, "phase"), "Pending")
	expectField(t, cluster.Get(runID), "Workflow", "spec", "workflow", "kind")
	expectField(t, cluster.Get(runID), "1d", "spec", "ttlAfterCompletion")
	cluster.Patch(runID, running)
	w.Apply()
	expectEqual(t, "phase", w.String(run, "phase"), "Running")
	cluster.Delete(runID)
	w.Apply()
	expectEqual(t, "phase", w.String(run, "phase"), "Unknown")
	expectEqual(t, "runs", len(cluster.List("WorkflowRun")), 0)

	w.Replace("main.tf", `"1d"`, `"soon"`)
	w.Replace("main.tf", `{ build = 9007199254740993, tags = ["01", "yes"] }`, `["a"]`)
	refused := w.PlanFails()
	refused.Expect(t, "Invalid duration", "ttl_after_completion =")
	refused.Expect(t, "Invalid parameters", "a list")
}
