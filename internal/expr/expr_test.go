package expr_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func parse(t testing.TB, text string) *document.Node {
	t.Helper()
	node, err := document.ParseOne("test.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return node
}

func variables(t testing.TB, text string) map[string]any {
	t.Helper()
	return parse(t, text).Value().(map[string]any)
}

func TestEvaluate(t *testing.T) {
	given := variables(t, `{r: {port: 5432, big: 9007199254740993, huge: 123456789012345678901234567890, ratio: 0.5,
		host: db, none: null}, list: [b, a], math: {pi: 3}}`)
	for expression, want := range map[string]string{
		`r.port + 1`:                     `5433`,
		`r.big + 2`:                      `9007199254740995`,
		`r.huge`:                         `123456789012345678901234567890`,
		`r.ratio * 3.0`:                  `1.5`,
		`r.host + ":" + string(r.port)`:  `"db:5432"`,
		`r.none`:                         `null`,
		`r.?absent.orValue("x")`:         `"x"`,
		`[r.?absent, r.?host]`:           `[null,"db"]`,
		`list.sort()`:                    `["a","b"]`,
		`list + ["c"]`:                   `["b","a","c"]`,
		`["c"] + list == ["c","b","a"]`:  `true`,
		`type(r.port) == int`:            `true`,
		`type(r) == map`:                 `true`,
		`math.greatest(math.pi, 2)`:      `3`,
		`math == {"pi": 3}`:              `true`,
		`{"pi": 3} != math`:              `false`,
		`"%s".format([math])`:            `"{pi: 3}"`,
		`{1: "a", true: "b"}`:            `{"1":"a","true":"b"}`,
		`{"c":1,"a":2,"b":3}.map(k, k)`:  `["a","b","c"]`,
		`list.map(r, r + r)`:             `["bb","aa"]`,
		`r.?host.optMap(h, h + "!")`:     `"db!"`,
		`list.sortBy(x, x)`:              `["a","b"]`,
		`r.exists(k, k == "host")`:       `true`,
		`duration("90m")`:                `"5400s"`,
		`timestamp(0).getFullYear()`:     `1970`,
		`b"hi"`:                          `"aGk="`,
		`oc_omit()`:                      `null`,
		`oc_merge(math, {"e": 2}, {})`:   `{"e":2,"pi":3}`,
		`oc_generate_name("a", 1, "b")`:  `"a-b-d44362d6"`,
		`oc_dns_label("Hello World!")`:   `"hello-world-7f83b165"`,
		`oc_hash("")`:                    `"811c9dc5"`,
		`optional.none().hasValue()`:     `false`,
		`r.host.matches("^d") && !false`: `true`,
	} {
		got, err := expr.Evaluate(expression, given)
		if err != nil || document.EncodeJSON(got) != want {
			t.Errorf("%s = %s, %v; want %s", expression, document.EncodeJSON(got), err, want)
		}
	}
}

func TestEvaluateFailures(t *testing.T) {
	given := variables(t, `{r: {port: 1, huge: 123456789012345678901234567890}}`)
	for expression, want := range map[string]string{
		`r.prot`:                   `no such key: prot. The keys are: "huge", "port"`,
		`true ? 1 : other`:         `undeclared reference to 'other'. The variables are: "r"`,
		`r.huge + 1`:               "more than 64 bits",
		`r.port +`:                 "Syntax error",
		`true ? 1 : "a"`:           "no matching overload",
		`1.0 / 0.0`:                "infinite",
		`cel.bind(x, 1, x)`:        "undeclared reference to 'bind'",
		`oc_generate_name()`:       "no matching overload",
		`oc_merge({})`:             "at least 2",
		`r.toServicePorts()`:       "undeclared reference to 'toServicePorts'",
		`oc_merge(r.port, {})`:     "no such overload",
		`workload.toVolumes()`:     "undeclared reference to 'toVolumes'",
		`dependencies.toVolumes()`: "undeclared reference to 'dependencies'",
	} {
		if _, err := expr.Evaluate(expression, given); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", expression, err, want)
		}
	}
}

func TestCheck(t *testing.T) {
	if err := expr.Check(`int(anything.port)`); err != nil {
		t.Error(err)
	}
	for _, expression := range []string{``, `a +`, `nothing(a)`, `1 + "a"`} {
		if expr.Check(expression) == nil {
			t.Errorf("%q passed", expression)
		}
	}
}

func marked() map[string]any {
	return map[string]any{"r": map[string]any{
		"host":     "db",
		"password": mark.With("hunter2", mark.Secret),
		"later":    mark.With(nil, mark.Unknown),
		"gone":     mark.With(nil, mark.Secret|mark.Absent),
		"login":    map[string]any{"user": "app", "pin": mark.With(json.Number("1234"), mark.Secret)},
		"tokens":   []any{"open", mark.With("hunter2", mark.Secret)},
	}}
}

func TestResultsCarryTheMarksOfWhatWasRead(t *testing.T) {
	for expression, want := range map[string]mark.Set{
		`r.host + "x"`:                    0,
		`r["login"].user`:                 0,
		`size(r.tokens)`:                  0,
		`r.tokens[0]`:                     0,
		`"password" in r`:                 0,
		`false && r.later`:                0,
		`true ? r.host : r.password`:      0,
		`size(r.password)`:                mark.Secret,
		`r.password == "" ? 1 : 2`:        mark.Secret,
		`r.tokens.join(",")`:              mark.Secret,
		`"x" in r.tokens`:                 mark.Secret,
		`"%s".format([r.login])`:          mark.Secret,
		`json.encode(r.login)`:            mark.Secret,
		`json.encode(r.tokens)`:           mark.Secret,
		`r.login == {"user":"a","pin":1}`: mark.Secret,
		`{"user":"a","pin":1} == r.login`: mark.Secret,
		`oc_generate_name(r.tokens)`:      mark.Secret,
		`has(r.gone)`:                     mark.Secret,
		`r.later + 1`:                     mark.Unknown,
		`r.later || true`:                 mark.Unknown,
		`r.later.deep`:                    mark.Unknown,
		`r.password + r.later`:            mark.Secret | mark.Unknown,
		`r.later ? r.password : ""`:       mark.Unknown | mark.MaybeSecret,
		`r.later || r.password == "x"`:    mark.Unknown | mark.MaybeSecret,
	} {
		got, err := expr.Evaluate(expression, marked())
		if err != nil || mark.Of(got) != want {
			t.Errorf("%s has the marks %d, %v; want %d", expression, mark.Of(got), err, want)
		}
	}
}

func TestCollectionsThatAreHandedOnKeepMarksInPlace(t *testing.T) {
	got, err := expr.Evaluate(`[r.login] + [{"a": "b"}]`, marked())
	if err != nil {
		t.Fatal(err)
	}
	want := []any{map[string]any{"user": "app", "pin": mark.Mask}, map[string]any{"a": "b"}}
	if diff := cmp.Diff(want, mark.Redact(got)); diff != "" {
		t.Error(diff)
	}
}

func TestErrorsHoldNoSecret(t *testing.T) {
	for _, expression := range []string{
		`r[r.password]`, `r[r.password.upperAscii()]`, `int(r.password)`, `timestamp(r.password)`, `[1][r.login.pin]`,
		`"a".matches(r.password + "(")`, `"a".substring(r.login.pin)`, `{r.password: 1}.x`, `"%d".format([r.tokens])`,
	} {
		_, err := expr.Evaluate(expression, marked())
		if err == nil || strings.Contains(strings.ToLower(err.Error()), "hunter2") || strings.Contains(err.Error(), "1234") {
			t.Errorf("%s: %v", expression, err)
		}
	}
}

func TestCostLimit(t *testing.T) {
	for name, expression := range map[string]string{
		"nested loops":   `lists.range(9999).all(a, lists.range(9999).all(b, true))`,
		"doubled text":   `[dyn("0123456789")]` + strings.Repeat(`.map(x, x + x)`, 40),
		"doubled list":   `[dyn([1])]` + strings.Repeat(`.map(x, x + x)`, 40),
		"shared nesting": `[dyn(1)]` + strings.Repeat(`.map(x, dyn([x, x, x, x]))`, 30),
		"replace":        `[dyn("0123456789")]` + strings.Repeat(`.map(x, x.replace("", x))`, 6),
		"distinct":       `lists.range(500000).distinct()`,
	} {
		if _, err := expr.Evaluate(expression, nil); err == nil || !strings.Contains(err.Error(), "cost limit") {
			t.Errorf("%s: %v", name, err)
		}
	}
	if _, err := expr.Evaluate(`lists.range(10000).map(i, {"name": "n" + string(i)})`, nil); err != nil {
		t.Error(err)
	}
}
