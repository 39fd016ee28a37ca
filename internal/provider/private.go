package provider

import (
	"crypto/sha256"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/outdir"
)

// private is what Terraform keeps beside a direct resource's state. Its fields only ever grow.
type private struct {
	Rendered *stamp        `json:"rendered_v1,omitempty"`
	Output   outdir.Record `json:"output_v1,omitzero"`
}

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

// stillStands reports whether the state needs no new rendering, and if so repeats its warnings.
func (env *environment) stillStands(c *change, renderer string) bool {
	last := c.private.Rendered
	if !c.unchanged || env.helm.unknown || last == nil || last.Renderer != renderer {
		return false
	}
	c.report(last.Warnings, "name")
	return true
}

// spareDestroy reports whether the faults only say that a source or chart is out of reach, and if so reports them as
// warnings. A destroy starts with an ordinary plan, which a provider cannot tell from any other, and must get through it.
func spareDestroy(c *change, faults fault.List, argument string) bool {
	if !faults.OnlyUnavailable() {
		return false
	}
	c.report(faults.AsWarnings().Within("A destroy does not need it, but an apply will fail until it is back."), argument)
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
