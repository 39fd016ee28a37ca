package chart

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"slices"
	"strconv"
	"sync"
	"text/template/parse"

	helmchart "helm.sh/helm/v3/pkg/chart"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/trace"
)

// reuseKeys rewrites `genCA a b` as `KEY | genCAWithKey a b`, and likewise for certificates.
//
// Drawing RSA keys is nine tenths of the time that a chart with TLS takes to render. No certificate made here is
// ever kept: a check discards its output, and a return that holds one is an error. So one cheap key serves for all.
func reuseKeys(loaded *helmchart.Chart) {
	for _, file := range loaded.Templates {
		if !bytes.Contains(file.Data, []byte("genCA")) && !bytes.Contains(file.Data, []byte("SignedCert")) {
			continue
		}
		trees, _ := trace.Parse(file.Name, string(file.Data)) // Rendering reports a file that does not parse.
		var calls []*parse.IdentifierNode
		for _, tree := range trees {
			calls = append(calls, keyDrawingCalls(tree.Root)...)
		}
		slices.SortFunc(calls, func(a, b *parse.IdentifierNode) int { return int(b.Pos - a.Pos) })
		for _, call := range calls {
			replacement := throwawayKey() + " | " + call.Ident + "WithKey"
			file.Data = slices.Concat(file.Data[:call.Pos], []byte(replacement), file.Data[int(call.Pos)+len(call.Ident):])
		}
	}
	for _, sub := range loaded.Dependencies() {
		reuseKeys(sub)
	}
}

// keyDrawingCalls finds the calls that begin a pipeline, since only there can a last argument be piped in.
func keyDrawingCalls(nodes ...parse.Node) []*parse.IdentifierNode {
	var calls []*parse.IdentifierNode
	for _, node := range nodes {
		var within []parse.Node
		switch node := node.(type) {
		case *parse.ListNode:
			if node != nil {
				within = node.Nodes
			}
		case *parse.IfNode:
			within = []parse.Node{node.List, node.ElseList}
		case *parse.WithNode:
			within = []parse.Node{node.List, node.ElseList}
		case *parse.RangeNode:
			within = []parse.Node{node.List, node.ElseList}
		case *parse.ActionNode:
			first, _ := node.Pipe.Cmds[0].Args[0].(*parse.IdentifierNode)
			if first != nil && slices.Contains([]string{"genCA", "genSignedCert", "genSelfSignedCert"}, first.Ident) {
				calls = append(calls, first)
			}
		}
		calls = append(calls, keyDrawingCalls(within...)...)
	}
	return calls
}

// throwawayKey is a private key as a string constant of one line, so that the lines of a template stay in place.
var throwawayKey = sync.OnceValue(func() string {
	key, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader) // Neither call fails for a standard curve.
	encoded, _ := x509.MarshalECPrivateKey(key)
	return strconv.Quote(string(pem.EncodeToMemory(&pem.Block{Type: "EC PRIVATE KEY", Bytes: encoded})))
})
