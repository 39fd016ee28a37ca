package openchoreo_test

import (
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/workflow"
)

// runTemplate passes each value as an argument.
func runTemplate(namespace string, values ...string) string {
	return `runTemplate: {apiVersion: argoproj.io/v1alpha1, kind: Workflow, metadata: {name: "${metadata.workflowRunName}", namespace: "` +
		namespace + `"}, spec: {serviceAccountName: own, arguments: {parameters: [{value: "` + strings.Join(values, `"}, {value: "`) + `"}]}}}, `
}

const runNamespace = "${metadata.namespace}"

func renderRun(t *testing.T, text string, request workflow.Request) (workflow.Result, fault.List) {
	t.Helper()
	if request.Workflow == "" {
		request.Run = "r"
	}
	return new(openchoreo.Format).RenderWorkflow(t.Context(), openchoreo.Files{Source: writeFile(t, t.TempDir(), "ci.yaml", text)}, request)
}

func expectArguments(t *testing.T, result workflow.Result, values ...string) {
	t.Helper()
	expectAt(t, result.Objects, "Workflow", "/spec/arguments/parameters", `[{value: '`+strings.Join(values, `'}, {value: '`)+`'}]`)
}

func TestWorkflowRun(t *testing.T) {
	result, faults := renderRun(t, secretReference+object("ClusterWorkflowPlane", "default", "secretStoreRef: {name: vault}")+
		object("WorkflowRun", "r", "workflow: {name: w, parameters: {given: 30000000, login: s, stray: [a]}}")+
		object("ClusterWorkflow", "w", runTemplate(runNamespace, "${parameters.given}", "${parameters.preset + 1}", "${parameters.stray}",
			"${workflowplane.secretStore}", "${externalRefs.git.spec.refreshInterval}", "${size(externalRefs)}")+`ttlAfterCompletion: 1d2h,
			parameters: {openAPIV3Schema: {properties: {given: {maximum: 1}, preset: {default: 30000000}, login: {}, none: {default: ""}}}},
			externalRefs: [{id: git, kind: SecretReference, name: "${parameters.login}"}, {id: none, name: "${parameters.none}"}],
			resources: [`+resource("z", "Note", `a: {value: {k: 1}}, b: {value: [1]}, c: "[true]", d: "[x"`)+`, `+resource("-skipped", "Note", "")+`,
				`+with(resource("excluded", "Note", ""), `includeWhen: "${false}"`)+`, `+resource("a", "Note", "")+`]`), workflow.Request{Strict: true})
	if got := identities(result.Objects); got != "Workflow/r Note/z Note/a" || result.TTL != "1d2h" {
		t.Fatal(got, result.TTL, faults)
	}
	expectArguments(t, result, "3e+07", "30000001", `["a"]`, "vault", "1h0m0s", "1")
	expectAt(t, result.Objects, "Workflow", "/spec/serviceAccountName", "workflow-sa")
	expectAt(t, result.Objects, "Note", "", `{apiVersion: v1, kind: Note, a: {value: '{"k":1}'}, b: {value: [1]}, c: [true], d: "[x",
		metadata: {name: z, namespace: workflows-default, labels: {openchoreo.dev/workflowrun: r,
			openchoreo.dev/workflowrun-namespace: default, openchoreo.dev/managed-by: workflowrun-controller}}}`)
	expectFault(t, faults, true, "parameters.given must be less")
	expectFault(t, faults, true, "parameters.stray")
	expectFault(t, faults, true, `"3e+07"`)
}

func TestWorkflowWithoutARun(t *testing.T) {
	text := object("Workflow", "w, namespace: ci", runTemplate(runNamespace, "${int(parameters.jobs) * 2}", "${metadata.labels.team}", runNamespace)+
		"parameters: {openAPIV3Schema: {properties: {jobs: {type: integer}}}}") +
		object("ComponentWorkflow", "old", runTemplate(runNamespace, "${systemParameters.repository.appPath}", "${metadata.componentName}")+
			`schema: {systemParameters: {repository: {url: string, appPath: "string | default=."}}}`)
	result, faults := renderRun(t, text, workflow.Request{Workflow: "w", Parameters: map[string]any{"jobs": "4"}, Labels: map[string]any{"team": "a"}})
	if identities(result.Objects) != "Workflow/w-run" {
		t.Fatal(faults)
	}
	expectArguments(t, result, "8", "a", "workflows-ci")
	result, _ = renderRun(t, text, workflow.Request{Workflow: "old", SystemParameters: yamlValue(t, `{repository: {url: u}}`)})
	expectArguments(t, result, ".", "old")
	_, faults = renderRun(t, text, workflow.Request{Workflow: "typo"})
	expectFault(t, faults, false, `"old", "w"`, "on workflow")
}

func TestOlderWorkflows(t *testing.T) {
	run := object("ComponentWorkflowRun", "r", `owner: {projectName: p, componentName: c},
		workflow: {name: w, systemParameters: {repository: {url: u, secretRef: s}}}`) + secretReference
	const schema = `schema: {systemParameters: {repository: {appPath: "string | default=."}}}`

	result, faults := renderRun(t, run+object("ComponentWorkflow", "w", runTemplate("ci-${metadata.orgName}", "${systemParameters.repository}")+schema),
		workflow.Request{Strict: true})
	expectArguments(t, result, `{"appPath":"","revision":{"branch":"","commit":""},"url":"u"}`)
	expectAt(t, result.Objects, "Workflow", "/spec/serviceAccountName", "own")
	expectAt(t, result.Objects, "Workflow", "/metadata/labels/openchoreo.dev~1managed-by", "componentworkflowrun-controller")
	expectFault(t, faults, true, "Default is not applied", "repository.appPath")

	result, _ = renderRun(t, run+object("ComponentWorkflow", "w", runTemplate(runNamespace, "${secretRef}")+schema), workflow.Request{Strict: true})
	expectArguments(t, result, `{"data":[{"remoteRef":{"key":"kv","property":""},"secretKey":"k"}],"name":"s","type":"Opaque"}`)
	expectAt(t, result.Objects, "Workflow", "/metadata/namespace", "openchoreo-ci-default")
}

func TestStrictWorkflowsRefuseWhatOtherwiseWarns(t *testing.T) {
	run, buildPlane := object("WorkflowRun", "r", "workflow: {name: w}")+secretReference, object("BuildPlane", "default", "")
	const nested = `schema: {parameters: {out: {format: "string | default=x"}}}`
	for cause, text := range map[string]string{
		"set kind: Workflow":            run + object("Workflow", "w", runTemplate(runNamespace, "x")),
		"must be ${metadata.namespace}": run + object("ClusterWorkflow", "w", runTemplate("ci-${metadata.namespaceName}", "x")),
		"externalRefs['a-b']": run + object("ClusterWorkflow", "w", runTemplate(runNamespace, "${externalRefs.a-b.spec.data.map(d, 'x')[0]}")+
			"externalRefs: [{id: a-b, name: s}]"),
		"shorthand schema": run + object("Workflow", "w", runTemplate("ci", "x")+nested),
		"$default":         run + buildPlane + object("Workflow", "w", runTemplate("ci", "${parameters.out.format}")+nested),
		"orgName":          run + buildPlane + object("Workflow", "w", runTemplate("${metadata.orgName}${metadata.namespace}", "x")),
		`Component "c" is not found`: object("ClusterWorkflow", "w", runTemplate(runNamespace, "x")) +
			object("WorkflowRun", "r, labels: {openchoreo.dev/project: p, openchoreo.dev/component: c}", "workflow: {name: w}"),
	} {
		result, faults := renderRun(t, text, workflow.Request{})
		expectFault(t, faults, true, cause)
		expectArguments(t, result, "x")
		_, faults = renderRun(t, text, workflow.Request{Strict: true})
		expectFault(t, faults, false, cause)
	}
}

func TestWorkflowErrors(t *testing.T) {
	plain, run := runTemplate(runNamespace, "x"), object("WorkflowRun", "r", "workflow: {name: w}")
	build := func(labels string, a app) string {
		return a.String() + object("ClusterWorkflow", "w", plain) + object("WorkflowRun", "r, labels: {"+labels+"}", "workflow: {name: w}")
	}
	const ofApp, allowed = "openchoreo.dev/component: app, openchoreo.dev/project: ", "allowedWorkflows: [{name: w}]"
	for cause, text := range map[string]string{
		`ClusterWorkflow "w" is not found`:       run,
		`In the externalRef "a"`:                 run + object("ClusterWorkflow", "w", plain+"externalRefs: [{id: a, name: absent}]"),
		"undeclared reference to 'externalRefs'": run + object("ClusterWorkflow", "w", runTemplate(runNamespace, "${size(externalRefs)}")),
		"undeclared reference to 'workload'":     run + object("ClusterWorkflow", "w", runTemplate(runNamespace, "${workload.toServicePorts()}")),
		"in that order":                          run + object("ClusterWorkflow", "w", plain+"ttlAfterCompletion: 1h1d"),
		"missing metadata.name":                  run + object("ClusterWorkflow", "w", plain+"resources: [{id: a, template: {apiVersion: v1, kind: A}}]"),
		"must have both":                         build("openchoreo.dev/project: shop", app{typ: allowed}),
		`belongs to "shop"`:                      build(ofApp+"other", app{typ: allowed}),
		"allowedWorkflows":                       build(ofApp+"shop", app{}),
		`is ClusterWorkflow "own"`:               build(ofApp+"shop", app{typ: allowed, component: "workflow: {name: own}"}),
	} {
		_, faults := renderRun(t, text, workflow.Request{})
		expectFault(t, faults, false, "ci.yaml:", cause)
	}
	if _, faults := renderRun(t, build(ofApp+"shop", app{typ: allowed}), workflow.Request{Strict: true}); faults.Err() != nil {
		t.Error(faults)
	}
}
