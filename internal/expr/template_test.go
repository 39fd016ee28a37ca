package expr_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func TestExpand(t *testing.T) {
	given := variables(t, `{count: 356136738, ratio: 0.5, name: web, text: "${name}", tags: [a, "<b>"], m: {k: v}}`)
	for template, want := range map[string]string{
		`"${count}"`:                               `356136738`,
		`" ${count + 1}\n"`:                        `356136739`,
		`"${count * ratio}"`:                       `178068369`,
		`"v${count}-${ratio}-${true}"`:             `"v356136738-0.5-true"`,
		`"t=${tags}"`:                              `"t=[\"a\",\"\\u003cb\\u003e\"]"`,
		`"${text}"`:                                `"${name}"`,
		`'${"}" + ''{''}'`:                         `"}{"`,
		`'${"a\"}"}'`:                              `"a\"}"`,
		`'${"${HOME}"}/bin'`:                       `"${HOME}/bin"`,
		`'${{"a": {"b": 1}}}'`:                     `{"a":{"b":1}}`,
		`"${name} costs ${5"`:                      `"web costs ${5"`,
		`"$HOME {{x}} $(y)"`:                       `"$HOME {{x}} $(y)"`,
		`{"${name}": 1, "x-${name}": 2}`:           `{"web":1,"x-web":2}`,
		`{a: "${oc_omit()}", b: ["${oc_omit()}"]}`: `{"b":[]}`,
		`"${oc_omit()}"`:                           `null`,
		`"a${oc_omit()}b${null}"`:                  `"abnull"`,
		`'${oc_merge(m, {"k": oc_omit()})}'`:       `{}`,
		`[1, null, {a: true}]`:                     `[1,null,{"a":true}]`,
	} {
		got, err := expr.Expand(parse(t, template).Value(), given)
		if err != nil || document.EncodeJSON(got) != want {
			t.Errorf("%s gives %s, %v; want %s", template, document.EncodeJSON(got), err, want)
		}
	}
}

func TestRenderReportsEveryFaultWithItsLine(t *testing.T) {
	template := expr.Parse(parse(t, "a: ${x.typo}\nb: ${1 + ${2}}\n${1 + 1}: c\nv: 1\n${x.k}: 2\n"))
	var evaluator expr.Evaluator
	_, err := evaluator.Render(template, expr.NewScope(variables(t, `{x: {k: v}}`)))
	faults := fault.From(err)
	want := []string{"test.yaml:1: `x.typo` fails: no such key", "test.yaml:2: `${1 + ${2}}` fails: an expression cannot hold",
		"test.yaml:3: The dynamic map key", `test.yaml:5: The key ` + "`${x.k}`" + ` gives "v"`}
	if len(faults) != len(want) {
		t.Fatal(err)
	}
	for i, f := range faults {
		if !strings.HasPrefix(f.Message(), want[i]) {
			t.Errorf("got %q, want %q", f.Message(), want[i])
		}
	}
}

func TestDoubles(t *testing.T) {
	evaluator := expr.Evaluator{Doubles: true}
	scope := expr.NewScope(variables(t, `{big: 25000000, small: 0.00001}`))
	got, err := evaluator.Render(expr.Parse(parse(t, `["${big}", "${int(big)}", "${big}B", "${int(big)}B", "${small}s", 1.0, yes]`)), scope)
	want := parse(t, `[25000000, 0, 2.5e+07B, 25000000B, 1e-05s, 1, true]`).Value().([]any)
	want[1] = int64(25000000)
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
	if len(evaluator.Warnings) != 1 || !strings.Contains(evaluator.Warnings.Error(), `"2.5e+07"`) {
		t.Errorf("warnings: %v", evaluator.Warnings)
	}
	if _, err := evaluator.Render(expr.Parse(parse(t, `${big + 1}`)), scope); err == nil {
		t.Error("a double was added to an int")
	}
}

func TestTemplatesKeepMarksNarrow(t *testing.T) {
	for template, want := range map[string]string{
		`"postgres://${r.login.user}:${r.password}@${r.host}"`:  `"postgres://app:(sensitive)@db"`,
		`{a: "${r.login}", b: "${r.host}"}`:                     `{"a":{"pin":"(sensitive)","user":"app"},"b":"db"}`,
		`{m: {"${r.password}": 1}, b: 2}`:                       `{"b":2,"m":"(sensitive)"}`,
		`{a: '${r.password == "" ? 1 : oc_omit()}', b: 2}`:      `{"a":"(sensitive)","b":2}`,
		`{l: [1, '${r.password == "" ? 1 : oc_omit()}'], b: 2}`: `{"b":2,"l":"(sensitive)"}`,
		`"x${r.login}"`: `"x(sensitive)"`,
	} {
		got, err := expr.Expand(parse(t, template).Value(), marked())
		if shown := document.EncodeJSON(mark.Strip(mark.Redact(got))); err != nil || shown != want {
			t.Errorf("%s shows %s, %v; want %s", template, shown, err, want)
		}
	}
	got, _ := expr.Expand(parse(t, `{a: '${r.password == "" ? 1 : oc_omit()}'}`).Value(), marked())
	if plain := document.EncodeJSON(mark.Strip(got)); plain != `{}` {
		t.Errorf("the omitted key is there: %s", plain)
	}
}

// Parentheses keep an expression from the shortcuts, so CEL itself judges them.
func TestShortcutsAgreeWithCEL(t *testing.T) {
	given := marked()
	given["v"] = variables(t, `{a: {a: 1, b: [1], c: null}, b: [x, {a: 2}], c: text, in: 1}`)
	given["dependencies"] = variables(t, `{envVars: [{name: A}]}`)
	path := rapid.Custom(func(t *rapid.T) string {
		root := rapid.SampledFrom([]string{"v", "v", "r", "absent", "dependencies.toContainerEnvs()", "true"}).Draw(t, "root")
		fields := rapid.SampledFrom([]string{"a", "b", "c", "in", "login", "pin", "tokens", "later", "gone", "password"})
		return strings.Join(append([]string{root}, rapid.SliceOfN(fields, 0, 2).Draw(t, "fields")...), ".")
	})
	rapid.Check(t, func(t *rapid.T) {
		a, b := path.Draw(t, "a"), path.Draw(t, "b")
		for _, expression := range []string{a, a + " + " + b, "has(" + a + ") ? " + a + " : oc_omit()"} {
			quick, quickErr := expr.Evaluate(expression, given)
			slow, slowErr := expr.Evaluate("("+expression+")", given)
			if (quickErr == nil) != (slowErr == nil) || mark.Of(quick) != mark.Of(slow) || !document.Equal(mark.Strip(quick), mark.Strip(slow)) {
				t.Fatalf("%s: %v, %v; CEL says %v, %v", expression, quick, quickErr, slow, slowErr)
			}
		}
	})
}

func FuzzExpand(f *testing.F) {
	for _, seed := range []string{
		`a ${r.host} b`, `${{"a": r.login}}`, `${"}"`, `${r.tokens.map(t, t + r.password)}`, `${int(r.password)}`,
		`${oc_merge(r, {"a": oc_omit()})}`, `${oc_dns_label(r.tokens)}`, `${r.?login.?pin.orValue(1) / 0}`, `${"%s".format([r])}`,
		`${r.transformMapEntry(k, v, {string(v): k})}`, `${workload.toServicePorts()}`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, template string) {
		got, err := expr.Expand(template, marked())
		shown := document.EncodeJSON(mark.Strip(mark.Redact(got)))
		if err != nil {
			shown = err.Error()
		}
		if strings.Contains(shown, "hunter2") && !strings.Contains(template, "hunter") {
			t.Errorf("the secret shows: %s", shown)
		}
	})
}
