package chart

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"helm.sh/helm/v3/pkg/engine"
	"helm.sh/helm/v3/pkg/releaseutil"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/trace"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry"
)

const withheld = "the reason is not shown, since it may hold a sensitive value"

// Check renders the whole chart with Helm's engine, and fails where `helm template` would. It also confirms the
// release's routing, unless that is nil. While any value is unknown it checks nothing; apply then does.
func (c *Chart) Check(ctx context.Context, release Release, routing *Routing) (warnings fault.List, err error) {
	if mark.Of(release.Values).Has(mark.Unknown) {
		return nil, nil
	}
	step := telemetry.Render(c.reference.Format, "chart "+c.content.metadata.Name)
	warnings, err = c.check(ctx, release, routing)
	step.End(ctx, err)
	if err != nil {
		return nil, c.placed(err)
	}
	return warnings, nil
}

func (c *Chart) check(ctx context.Context, release Release, routing *Routing) (fault.List, error) {
	if err := checkReleaseName(release.Name); err != nil {
		return nil, err
	}
	r, err := c.prepare(release)
	if err != nil {
		return nil, err
	}
	hasSecrets := mark.Of(release.Values).Has(mark.Secret)
	// A value that passes itself to tpl would take Helm's engine, and the process, through the end of the stack.
	if holdsText(r.values, "{{", "tpl ") {
		if err := c.traceAll(ctx, release); err != nil {
			return nil, err
		}
	}
	files, err := r.runEngine(ctx)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, r.explainEngine(ctx, release, err)
	}
	var faults fault.List
	for _, name := range slices.Sorted(maps.Keys(files)) {
		faults.Add(r.checkYAML(name, files[name], hasSecrets))
	}
	if len(faults) == 0 && routing != nil {
		faults = r.confirm(routing, files, hasSecrets)
	}
	return r.warnings, faults.Err()
}

// runEngine returns when the context ends, though Helm's engine itself cannot be stopped.
func (r *render) runEngine(ctx context.Context) (map[string]string, error) {
	var files map[string]string
	done := make(chan error, 1)
	go func() {
		var err error
		files, err = engine.Render(r.root, r.top)
		done <- err
	}()
	select {
	case err := <-done:
		maps.DeleteFunc(files, func(name, _ string) bool { return strings.HasSuffix(name, notesFile) })
		return files, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (r *render) explainEngine(ctx context.Context, release Release, err error) error {
	failure := r.engineError(err)
	// Helm's message may hold a secret in any encoding, and only meeting the failure again in the tracer can tell.
	if mark.Of(release.Values).Has(mark.Secret) && !strings.HasPrefix(err.Error(), "parse error") {
		if err := r.chart.traceAll(ctx, release); err != nil {
			return err
		}
		failure.Message = withheld
	}
	return r.explain(failure)
}

// engineError takes Helm's message apart. Of a chain of includes, it keeps the innermost.
func (r *render) engineError(err error) *trace.Error {
	place := regexp.MustCompile(`(execution error at \(|parse error at \(|template: )(` + regexp.QuoteMeta(r.root.Name()) + `/[^:]+):(\d+)(?::\d+)?\)?: `)
	message := err.Error()
	places := place.FindAllStringSubmatch(message, -1)
	if places == nil {
		return &trace.Error{File: r.root.Name() + "/templates", Message: message}
	}
	parts := places[len(places)-1]
	line, _ := strconv.Atoi(parts[3])
	message = strings.TrimSpace(message[strings.LastIndex(message, parts[0])+len(parts[0]):])
	return &trace.Error{File: parts[2], Line: line, Message: message, Refused: strings.HasPrefix(parts[1], "execution")}
}

// traceAll runs every template through the tracer, and returns the first failure.
func (c *Chart) traceAll(ctx context.Context, release Release) error {
	r, err := c.prepare(release)
	for i := 0; err == nil && i < len(r.templates); i++ {
		if file := r.templates[i]; !file.isPartial() {
			_, err = r.run(ctx, file)
		}
	}
	return err
}

func (r *render) checkYAML(name, text string, hasSecrets bool) error {
	_, _, err := releaseutil.SortManifests(map[string]string{name: text}, nil, nil)
	if err == nil {
		return nil
	}
	reason := strings.TrimPrefix(err.Error(), "YAML parse error on "+name+": ")
	if hasSecrets {
		// Only the scanner's messages, which have a line or only words, are known to quote nothing.
		if reason = regexp.MustCompile(`^error converting YAML to JSON: yaml: (line \d+: .*|[a-z ]+$)`).FindString(reason); reason == "" {
			reason = withheld
		}
	}
	return fault.New("Template gives invalid YAML", "Helm cannot read what this template renders: %s.", reason).At(r.position(name, 0))
}

// confirm compares what the routing template gave alone with what it gives among all the others.
func (r *render) confirm(routing *Routing, files map[string]string, hasSecrets bool) fault.List {
	const cause = "Another template probably changes .Values before this one runs. Compute the value in the routing template itself."
	name, whole := r.routingIn(files, routing.template)
	if routing.Data == nil && whole != nil {
		return fault.List{fault.New("Returns differ from the whole chart", "This template renders a routing ConfigMap with "+
			"the whole chart, but was not found to alone. Write %q in it as it is, or add a routing/routing.yaml to the feature.",
			routingSuffix).At(r.position(name, 0))}
	}
	inner, secretKeys := mark.Peel(routing.Data)
	alone, _ := inner.(map[string]any)
	keys := slices.Concat(document.SortedKeys(alone), document.SortedKeys(whole))
	var faults fault.List
	for _, key := range slices.Compact(slices.Sorted(slices.Values(keys))) {
		if mark.Strip(alone[key]) == whole[key] || slices.Contains(routing.unordered, key) {
			continue
		}
		difference := fmt.Sprintf("The key %q in ingressConfig is %s when the routing template is rendered alone, but %s",
			key, mark.Show(alone[key]), mark.Show(whole[key]))
		if hasSecrets {
			difference = fmt.Sprintf("The key %q in ingressConfig has another value", key)
			if secretKeys != 0 || alone[key] == nil {
				difference = "A key in ingressConfig has another value"
			}
		}
		faults.Add(fault.New("Returns differ from the whole chart", "%s with the whole chart. %s", difference, cause).
			At(r.position(routing.template, 0)))
	}
	return faults
}

// routingIn returns the routing data in the named file or, without a name, in the first file that has some.
func (r *render) routingIn(files map[string]string, only string) (name string, data map[string]any) {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if only != "" && name != only || r.ownRouting != "" && name != r.ownRouting || !strings.Contains(files[name], routingSuffix) {
			continue
		}
		if found := readOutput(trace.Text{{Text: files[name]}}, fault.Position{}).routings; len(found) > 0 {
			data, _ = found[0].Data.(map[string]any)
			return name, data
		}
	}
	return "", nil
}
