package release

import (
	"cmp"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr/helper"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/dialect"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// mainContainer is what the documentation calls the one container.
const mainContainer = "main"

// repair gives an expression the variables and fields that OpenChoreo's documentation promises, or that another of
// its versions had.
func (p *Plan) repair(attempt expr.Attempt, failure *expr.Failure) (expr.Attempt, string) {
	var how string
	switch {
	case failure.Undeclared != "":
		how = p.declare(&attempt, failure.Undeclared)
	case failure.Cause == helper.ErrNeedsContainer.Error(), failure.Cause == helper.ErrTakesNoContainer.Error():
		how = p.reshapeConfigurations(&attempt)
	case failure.MissingKey != "":
		if how = p.supplyField(&attempt, failure.MissingKey); how == "" {
			how = supplyParameter(&attempt, failure.MissingKey)
		}
	}
	return attempt, how
}

func (p *Plan) declare(attempt *expr.Attempt, variable string) string {
	var value any
	how := "Patchbay declares " + variable + " as current releases do."
	switch variable {
	case "gateway":
		if value = map[string]any(p.gateway); len(p.gateway) == 0 {
			value, how = map[string]any{}, "Neither the Environment nor its plane has a gateway, so Patchbay takes it as empty."
		}
	case "environment":
		value = p.environment()
	case "dependencies":
		value, _ = attempt.Scope.Lookup(dependenciesVariable)
	case configsVariable:
		value, _ = attempt.Scope.Lookup(legacyConfigsVariable)
	case legacyConfigsVariable:
		value, _ = attempt.Scope.Lookup(configsVariable)
		how = "Patchbay reads envOverrides as environmentConfigs, its current name."
	default:
		return ""
	}
	attempt.Scope = attempt.Scope.With(variable, value)
	return how
}

func (p *Plan) supplyField(attempt *expr.Attempt, key string) string {
	workload := p.variables["workload"]
	switch key {
	case "publicVirtualHost":
		if host := p.publicHost(); host != "" && dialect.Supply(attempt, "dataplane", key, host) {
			return "Patchbay takes the host of the external gateway. Read it from gateway.ingress.external."
		}
	case "basePath":
		if dialect.SupplyWherever(attempt, key, "/", "type", "port", "visibility") {
			return `Patchbay takes "/", but OpenChoreo has no such default. Write .?basePath.orValue("/").`
		}
	case "containers":
		container, _ := mark.Get(workload, "container")
		if dialect.Supply(attempt, "workload", key, map[string]any{mainContainer: container}) {
			return `Patchbay takes the Workload's container as containers["main"]. Write workload.container.`
		}
	case "container":
		container, found := mark.Get(workload, "containers", p.primaryContainer())
		if found && dialect.Supply(attempt, "workload", key, container) {
			return "Patchbay takes the container named " + p.primaryContainer() + "."
		}
		if supplyToEntries(attempt, key, mainContainer, "toConfigEnvsByContainer", "toSecretEnvsByContainer") {
			return `Patchbay takes "main", but containers no longer have names.`
		}
	case "value":
		if supplyToEntries(attempt, key, "", "toSecretFileList") {
			return `Patchbay takes "", but a secret file has no value.`
		}
	case "configs", "secrets":
		if strings.Contains(attempt.Expression, "configurations") {
			return p.reshapeConfigurations(attempt)
		}
	}
	return ""
}

// supplyToEntries adds a field to what helpers return, whether that is in a variable already or is yet to be computed.
func supplyToEntries(attempt *expr.Attempt, key, value string, methods ...string) bool {
	supplied := dialect.SupplyWherever(attempt, key, value, "resourceName")
	for _, method := range methods {
		call := "configurations." + method + "()"
		completed := call + `.map(entry, oc_merge({"` + key + `": "` + value + `"}, entry))`
		if strings.Contains(attempt.Expression, call) && !strings.Contains(attempt.Expression, completed) {
			attempt.Expression, supplied = strings.ReplaceAll(attempt.Expression, call, completed), true
		}
	}
	return supplied
}

// reshapeConfigurations gives the variable the shape that the Workload does not have.
func (p *Plan) reshapeConfigurations(attempt *expr.Attempt) string {
	configurations, _ := attempt.Scope.Lookup("configurations")
	if helper.IsByContainer(configurations) != p.Workload.Legacy {
		return ""
	}
	if p.Workload.Legacy {
		primary, _ := mark.Get(configurations, p.primaryContainer())
		attempt.Scope = attempt.Scope.With("configurations", primary)
		return "Patchbay takes the configurations of the container named " + p.primaryContainer() + "."
	}
	attempt.Scope = attempt.Scope.With("configurations", map[string]any{mainContainer: configurations})
	return `Patchbay keys configurations by the container "main", as releases before v0.16 did.`
}

func (p *Plan) primaryContainer() string {
	for _, container := range p.Workload.Containers {
		if container.Name == mainContainer {
			return mainContainer
		}
	}
	return p.Workload.Containers[0].Name
}

func (p *Plan) publicHost() string {
	secure, _ := dialect.Field(map[string]any(p.gateway), "ingress", "external", "https", "host")
	plain, _ := dialect.Field(map[string]any(p.gateway), "ingress", "external", "http", "host")
	return cmp.Or(secure, plain, p.plane.PublicVirtualHost)
}

// supplyParameter restores a parameter that was dropped because the schema does not declare it.
func supplyParameter(attempt *expr.Attempt, name string) string {
	given, _ := attempt.Scope.Lookup(givenVariable)
	if value, isGiven := mark.Get(given, name); isGiven && dialect.Supply(attempt, parametersVariable, name, value) {
		return "OpenChoreo drops the parameter, since no schema declares it. Patchbay takes it as given."
	}
	return ""
}

// loopsOverNothing reports whether a forEach is over a parameter that is neither declared nor given, as one in the
// documentation of the shorthand is.
func (r *Release) loopsOverNothing(loop manifest.Loop, scope *expr.Scope) bool {
	held, _ := scope.Lookup(definitionVariable)
	owner, _ := held.(*manifest.Definition)
	if loop.Over == nil || !owner.Shorthand {
		return false
	}
	name, isParameter := strings.CutPrefix(strings.TrimSuffix(strings.TrimSpace(loop.Over.Text()), "}"), "${parameters.")
	given, _ := scope.Lookup(givenVariable)
	if _, isGiven := mark.Get(given, name); !isParameter || isGiven || owner.Parameters.Declares(name) || strings.ContainsAny(name, ".[(? +") {
		return false
	}
	r.engine.Refuse(manifest.Refusal(loop.Over.Position, "In OpenChoreo, %s fails: no such key: %s. The schema of %s does not "+
		"declare it. Without strict, the loop is taken as empty.", expr.Quote(loop.Over.Text()), name, owner.Ref))
	return true
}
