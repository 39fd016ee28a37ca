package provider

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// stateOnly is embedded by resources that exist nowhere but in state. Their destroy needs no source and no registry.
type stateOnly struct{}

func (stateOnly) Read(context.Context, resource.ReadRequest, *resource.ReadResponse)       {}
func (stateOnly) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}

// privateState is the framework's type of that name, which is internal to it.
type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

func readPrivate(ctx context.Context, private privateState, key string, into any) error {
	encoded, _ := private.GetKey(ctx, key) // It fails only for a reserved key.
	if len(encoded) == 0 {
		return nil
	}
	return json.Unmarshal(encoded, into)
}

func writePrivate(ctx context.Context, private privateState, key string, value any) diag.Diagnostics {
	return private.SetKey(ctx, key, []byte(document.EncodeJSON(value)))
}

const stampKey = "rendered/v1"

// stamp lets a plan with no changes skip the rendering. Refs hold the digests of all sources, so what is in state
// still stands if the arguments are the same and so is whatever rendered it.
type stamp struct {
	Renderer string `json:"renderer"`
	// Warnings are shown again in place of the rendering.
	Warnings fault.List `json:"warnings,omitempty"`
}

// renderer identifies the build, the settings, and whatever else the caller says that a result depends on.
func (env *environment) renderer(also ...any) string {
	return fmt.Sprintf("%x", sha256.Sum256([]byte(document.EncodeJSON([]any{env.version, buildID(env.version), env.helm.fingerprint, also}))))
}

// stillStands reports whether the resource's state needs no new rendering, and if so repeats its warnings.
func (env *environment) stillStands(ctx context.Context, req resource.ModifyPlanRequest, diagnostics *diag.Diagnostics, also ...any) bool {
	var last stamp
	if req.State.Raw.IsNull() || env.helm.unknown || readPrivate(ctx, req.Private, stampKey, &last) != nil ||
		last.Renderer != env.renderer(also...) || !req.Plan.Raw.Equal(req.State.Raw) {
		return false
	}
	report(diagnostics, last.Warnings, "name")
	return true
}

// buildID tells builds apart that have one version. A release is the same on every machine, so its time is left out.
func buildID(version string) string {
	built := executable()
	if strings.Contains(version, "dev") {
		return built.content + built.modified
	}
	return built.content
}

var executable = sync.OnceValue(func() (built struct{ content, modified string }) {
	if info, found := debug.ReadBuildInfo(); found {
		built.content = info.Main.Version
	}
	if self, err := os.Executable(); err == nil {
		if info, err := os.Stat(self); err == nil {
			built.content, built.modified = fmt.Sprint(built.content, info.Size()), info.ModTime().UTC().String()
		}
	}
	return built
})
