package acceptance_test

import (
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"github.com/patchbay/terraform-provider-patchbay/internal/kubetest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

// weather spoils about one request in six, in each of the ways that a busy cluster does.
type weather struct {
	cluster *kubetest.Cluster
	mu      sync.Mutex
	dice    *rand.Rand
	seen    map[string]int
}

func (c *weather) roll(r *http.Request) string {
	c.mu.Lock()
	defer c.mu.Unlock()
	event := "fine"
	switch n := c.dice.IntN(100); {
	case r.URL.Query().Has("continue") && c.seen["expired"] == 0:
		event = "expired"
	case n < 7:
		event = "throttled"
	case n < 11:
		event = "request lost"
	case n < 15:
		event = "answer lost"
	case n < 16:
		event = "connections cut"
	case r.URL.Query().Has("continue"):
		event = "next page"
	}
	c.seen[event]++
	return event
}

func (c *weather) intercept(w http.ResponseWriter, r *http.Request, next http.Handler) {
	switch c.roll(r) {
	case "expired":
		kubetest.Refuse(w, apierrors.NewResourceExpired("the continue token is too old"))
	case "throttled":
		kubetest.Refuse(w, apierrors.NewTooManyRequests("slow down", 0))
	case "request lost":
		panic(http.ErrAbortHandler)
	case "answer lost":
		next.ServeHTTP(httptest.NewRecorder(), r)
		panic(http.ErrAbortHandler)
	case "connections cut":
		c.cluster.DropConnections()
	default:
		next.ServeHTTP(w, r)
	}
}

func TestFleetInBadWeather(t *testing.T) {
	t.Parallel()
	cluster := kubetest.Start(t, kubetest.PlaneCRDs()...)
	storm := &weather{cluster: cluster, dice: rand.New(rand.NewPCG(1, 2)), seen: map[string]int{}}
	cluster.Intercept(storm.intercept)
	w := connected(t, cluster, `
resource "patchbay_plane" "fleet" {
  count     = 200
  name      = format("edge-%03d", count.index)
  type      = count.index % 4 == 0 ? "workflow" : "data"
  namespace = count.index % 10 == 0 ? null : "team-${count.index % 3}"
  client_ca = file("ca.pem")
}
data "patchbay_planes" "all" { depends_on = [patchbay_plane.fleet] }
output "all_listed_once" {
  value = tolist(data.patchbay_planes.all.planes[*].id) == sort(patchbay_plane.fleet[*].id)
}
`)
	w.Apply()
	expectEqual(t, "all listed once", w.Value("output.all_listed_once"), true)
	expectEqual(t, "DataPlanes", len(cluster.List("DataPlane")), 140)
	w.ExpectEmptyPlan()
	w.Destroy()
	expectNoPlanes(t, cluster)
	storm.mu.Lock()
	defer storm.mu.Unlock()
	expectEqual(t, "kinds of event", len(storm.seen), 7)
	t.Log(storm.seen)
}

func TestListFiltersAndWaitsForAgents(t *testing.T) {
	onEachCRDs(t, kubetest.PlaneCRDs(), ".", func(t *testing.T, cluster *kubetest.Cluster) {
		w := connected(t, cluster, sixKinds)
		w.Write("list.tf", `
data "patchbay_planes" "by" {
  for_each = {
    type      = { type = "workflow" }
    namespace = { namespace = "team", type = "data" }
    plane_id  = { plane_id = "patchbay-test-watch" }
    labels    = { labels = { "example.com/tier" = "01" } }
    nothing   = { type = "build" }
  }
  type       = try(each.value.type, null)
  namespace  = try(each.value.namespace, null)
  plane_id   = try(each.value.plane_id, null)
  labels     = try(each.value.labels, null)
  depends_on = [patchbay_plane.data, patchbay_plane.workflow]
}
output "kinds" { value = { for filter, found in data.patchbay_planes.by : filter => join(" ", found.planes[*].kind) } }
`)
		w.Apply()
		expectEqual(t, "kinds", w.Value("output.kinds"), map[string]any{
			"type": "ClusterWorkflowPlane WorkflowPlane", "namespace": "DataPlane", "nothing": "",
			"plane_id": "ClusterObservabilityPlane ObservabilityPlane", "labels": "ClusterDataPlane DataPlane",
		})

		const id = "DataPlane/team/patchbay-test-edge"
		cluster.Patch(id, "status: {agentConnection: {connected: false, connectedAgents: 0, message: No agents connected}}")
		expectAtTimeout(t, func(limit string) tftest.Diagnostics {
			w.Write("list.tf", `data "patchbay_planes" "ready" {
  wait_for = ["team/patchbay-test-edge", "absent"]
  timeouts = { read = "`+limit+`" }
}`)
			return w.PlanFails()
		}, "No agent has connected", id+" has no agent", "No agents connected", `"absent" is not registered`, "wait_for =")

		var polls atomic.Int32
		cluster.Intercept(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
			if strings.HasSuffix(r.URL.Path, "/dataplanes") && polls.Add(1) == 3 {
				cluster.Patch(id, "status: {agentConnection: {connected: true, connectedAgents: 2}}")
			}
			next.ServeHTTP(rw, r)
		})
		w.Write("list.tf", `data "patchbay_planes" "ready" { wait_for = ["team/patchbay-test-edge"] }
output "agents" { value = join(" ", [for p in data.patchbay_planes.ready.planes : "${p.id}=${p.connected_agents}" if p.connected]) }`)
		w.Apply()
		expectEqual(t, "connected", w.Value("output.agents"), id+"=2")
	})
}
