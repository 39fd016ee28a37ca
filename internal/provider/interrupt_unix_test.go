//go:build unix

package provider_test

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	. "github.com/patchbay/terraform-provider-patchbay/internal/format/pratexo/pratexotest"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

// signalWhen runs Terraform, and signals it and its providers as soon as the moment has come.
func signalWhen(t *testing.T, command *exec.Cmd, signal syscall.Signal, moment func() bool) {
	t.Helper()
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error, 1)
	go func() { ended <- command.Wait() }()
	for !moment() {
		select {
		case err := <-ended:
			t.Fatalf("terraform ended too early: %v", err)
		case <-time.After(time.Millisecond):
		}
	}
	if err := syscall.Kill(-command.Process.Pid, signal); err != nil {
		t.Fatal(err)
	}
	if <-ended == nil {
		t.Fatal("terraform finished although it was stopped")
	}
}

func TestKillInTheMiddleOfWriting(t *testing.T) {
	t.Parallel()
	w := pairWorkspace(t, pairConfig(`inputs = { port = var.port }`)+`variable "port" { default = 1 }`)
	w.Write("out/mine.txt", "the user's")
	for i := range 4000 {
		w.Write(fmt.Sprintf("server/container/many/%04d.txt", i), "x")
	}
	w.Apply("-target", dial)
	signalWhen(t, w.Command("apply", "-auto-approve", "-lock=false"), syscall.SIGKILL, func() bool {
		_, err := os.Stat(w.Path("out/db/many/0000.txt"))
		return err == nil
	})
	if _, recorded := w.Values()[plant]; recorded {
		t.Fatal("the kill came too late")
	}
	remove(t, w, "server/container/many")
	w.Apply("-var", "port=2")
	expectText(t, w.Read("out/app/compose.yaml"), "PORT: 2 ")
	expectOnlyFiles(t, w, "app/compose.yaml", "db/compose.yaml", "db/notes.txt", "mine.txt")
}

func TestCancelledPlanLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	w := pairWorkspace(t, pairConfig("")+`
resource "patchbay_feature" "more" {
  count  = 100
  name   = "more-${count.index}"
  source = patchbay_feature.db.source
}`)
	w.Write("trace.log", "")
	command := w.Command("plan", "-out", tftest.PlanFile)
	command.Env = append(command.Env, "TF_LOG_PROVIDER=trace", "TF_LOG_PATH="+w.Path("trace.log"))
	signalWhen(t, command, syscall.SIGINT, func() bool { return strings.Contains(w.Read("trace.log"), "tf_rpc=PlanResourceChange") })
	if _, err := os.Stat(w.Path("out")); err == nil {
		t.Error("a plan wrote files")
	}
	w.Apply("-target", plant)
	expectText(t, w.Read("out/app/compose.yaml"), "PORT: 80 ")
}

// The kernel ends any process that needs more than the caps, and then there is no such diagnostic.
func TestLimitsAreRefusedWithinCapsOnMemoryAndTime(t *testing.T) {
	t.Parallel()
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 10))
	}
	const doubling = `patches = { "compose.yaml" = [for i in range(60) : { op = "copy", from = "/services", path = "/services/${i}" }] }`
	const costly = "lists.range(900).map(a, lists.range(900).map(b, lists.range(900).map(c, a + b + c))).size() > 0"
	for want, c := range map[string]struct {
		files     Feature
		arguments string
	}{
		"at most 16 MiB":              {Feature{"container/large": strings.Repeat("x", source.MaxFileBytes+1)}, ""},
		"200 levels":                  {Feature{Compose: strings.Repeat("[", document.MaxBytes)}, ""},
		"once its aliases":            {Feature{Compose: bomb}, ""},
		"may hold a million nodes":    {Feature{Compose: "[" + strings.Repeat("1,", document.MaxBytes/2-1) + "]"}, ""},
		"16 MiB and a million nodes,": {nil, doubling},
		"cost":                        {Feature{Midlayer: `{"port": ` + RuleIf(`{"type": "cel", "expression": "`+costly+`"}`, "compose.yaml") + "}"}, ""},
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			w := pairWorkspace(t, pairConfig(c.arguments))
			c.files.Write(t, w.Path("server"))
			output, _ := w.Limited("-t 20 -d 786432", "plan", "-json").CombinedOutput()
			expectText(t, string(output), want)
		})
	}
}
