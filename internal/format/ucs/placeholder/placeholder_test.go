package placeholder

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func testFiller() *Filler {
	return NewFiller(Scope{
		Params: map[string]any{
			"n": json.Number("30"), "on": true, "none": nil, "host": "db", "host-name": "long", "trap": "$params.n",
			"db": map[string]any{"user": "app"}, "list": []any{"a", map[string]any{"k": "v"}}, "größe": "L",
		},
		Egresses: map[string][]Target{"http": nil, "http-api": {{"api", json.Number("8000")}}},
		Secrets:  map[string]string{"ca-cert": "/secrets/ca.pem"},
	})
}

func TestForms(t *testing.T) {
	for text, want := range map[string]string{
		"$params.n": `30`, "$params.on": `true`, "$params.none": `null`, "$params.db": `{"user":"app"}`,
		"(($params.n))": `"30"`, "{{$params.n}}": `"30"`, "a{{ $params.n }}_b": `"a30_b"`, "x$params.none": `"x"`,
		"$(($params.n))": `"$((30))"`, "$params.n$params.n": `"3030"`, "$params.größe.": `"L."`,
		"$params.db.user": `"app"`, "$params.host.example.com": `"db.example.com"`,
		"$params.host-name": `"long"`, "$params.host-2": `"db-2"`, "$params.list.0": `"a"`, "$params.list[1].k": `"v"`,
		"$params.trap": `"$params.n"`, "$egress.http-api.port": `"8000"`, "$secrets.ca-cert.path": `"/secrets/ca.pem"`,
		"http://$egress.http-api.address:$egress.http-api.port/": `"http://api:8000/"`,
		"$egress.http.address:(($egress.http.port))":             `"$egress.http.address:$egress.http.port"`,
		"$(A) ${B} /$1 $host $params $params. $":                 `"$(A) ${B} /$1 $host $params $params. $"`,
	} {
		filler := testFiller()
		if got := document.EncodeJSON(typed(filler.Split(text, fault.Position{}))); got != want || len(filler.Faults) > 0 {
			t.Errorf("%s gives %s, want %s. %v", text, got, want, filler.Faults)
		}
	}
}

func TestFaultsNameTheLineAndTheChoices(t *testing.T) {
	for text, want := range map[string]string{
		"$params.hostname": `"host"`, "$params.db.usr": `"user"`, "$params.list.2": "no item 2",
		"$egress.http-apx.port": `"http-api"`, "$egress.http.ports": `"address"`, "$secrets.ca-cert.file": `"path"`,
	} {
		filler := testFiller()
		filler.Split("$params.n\n\n"+text+" after", fault.Position{File: "f", Line: 5})
		if got := filler.Faults.Error(); !strings.Contains(got, "f:7: "+text+":") || !strings.Contains(got, want) {
			t.Errorf("%s gives %q", text, got)
		}
	}
}

func TestSecretKeyMarksItsMap(t *testing.T) {
	filler := NewFiller(Scope{Params: map[string]any{"key": mark.With("hunter2", mark.Secret)}})
	node, _ := document.ParseOne("f.yaml", []byte("a: {$params.key: 1}\nb: 2"))
	if got := document.EncodeJSON(mark.Strip(mark.Redact(filler.Node(node)))); got != `{"a":"(sensitive)","b":2}` {
		t.Errorf("the twin is %s", got)
	}
}

func TestExpansionIsLimited(t *testing.T) {
	filler := NewFiller(Scope{Params: map[string]any{"big": strings.Repeat("x", 1<<20)}})
	filler.Split(strings.Repeat("$params.big ", 100_000), fault.Position{})
	if !strings.Contains(filler.Faults.Error(), "64 MiB") {
		t.Errorf("faults = %v", filler.Faults)
	}
}

func FuzzSplit(f *testing.F) {
	for _, seed := range []string{"(($params.n))", "{{ $params.list[1].k }}", "$egress.http-api.port$secrets.ca-cert.path", "$params.\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var written strings.Builder
		for _, piece := range testFiller().Split(text, fault.Position{}) {
			written.WriteString(piece.Text)
		}
		if written.String() != text {
			t.Errorf("the pieces of %q add up to %q", text, written.String())
		}
		NewFiller(Scope{Params: mark.With(nil, mark.Unknown)}).Split(text, fault.Position{})
	})
}
