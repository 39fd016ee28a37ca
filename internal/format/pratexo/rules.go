package pratexo

import (
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// patchFile says what a route does at one endpoint.
type patchFile struct {
	needs   []string
	rules   []rule
	returns []returned
}

// rule is a list of operations on one file, and the comparisons that must all hold for them to apply.
type rule struct {
	path        string
	comparisons []comparison
	operations  []patch.Operation
}

// returned is one value that an ingress gives its clients.
type returned struct {
	name string
	// path is empty when the value is one of the variables.
	path     string
	from     patch.Reference
	document *int
	position fault.Position
}

// ruleReader reads patch files and the midlayer, for a feature whose output has these paths.
type ruleReader struct {
	document.Fields
	paths []string
}

// refuse records the faults in err at a place in the file.
func (r *ruleReader) refuse(err error, position fault.Position) {
	for _, f := range fault.From(err) {
		r.Faults.Add(f.At(position))
	}
}

func (r *ruleReader) patchFile(root *document.Node, isIngress bool) *patchFile {
	if root.Kind == document.Null {
		r.Faults.Add(fault.New("Patch file is empty", "This file is empty. If a route changes nothing here, write {}.").At(root.Position))
	}
	if !r.Is(root, document.Map, "A patch file") {
		return &patchFile{}
	}
	r.WarnOfOthers(root, "$schema", "externalVariables", "files", "returns")
	file := &patchFile{needs: r.Strings(root, "externalVariables"), rules: r.rules(r.Members(root, "files"))}
	for _, member := range r.Members(root, "returns") {
		switch {
		case !isIngress:
			r.Faults.Add(fault.Warn("Return is ignored", "Only an ingress has returns, so %q reaches nobody.", member.Key).At(member.Position))
		case member.Node.Kind == document.Map:
			file.returns = append(file.returns, r.returned(member))
		default:
			r.Faults.Add(fault.New("Wrong type", `The return %q must be a map with "file" and "path", but found %s.`,
				member.Key, member.Node.Kind).At(member.Position))
		}
	}
	return file
}

func (r *ruleReader) returned(member document.Member) returned {
	r.WarnOfOthers(member.Node, "file", "path", "document")
	value := returned{name: member.Key, position: member.Position}
	if value.from, value.document = r.reference(member.Node); !value.from.ToVariables {
		if name := r.Required(member.Node, "file"); name != "" {
			value.path = r.resolve(name, member.Node.Get("file").Position)
		}
	}
	return value
}

// reference reads the fields "path" and "document", as an operation has them.
func (r *ruleReader) reference(node *document.Node) (patch.Reference, *int) {
	operation, err := patch.ParseRooted(map[string]any{
		"op": string(patch.Test), "path": node.Get("path").Value(), "document": node.Get("document").Value(), "value": nil,
	}, node.Position)
	r.Faults.Add(err)
	return operation.Path, operation.Document
}

func (r *ruleReader) resolve(name string, position fault.Position) string {
	path, err := patch.Resolve(name, r.paths)
	r.refuse(err, position)
	return path
}

// rules reads a map from file names to lists of rules.
func (r *ruleReader) rules(files []document.Member) []rule {
	var rules []rule
	for _, file := range files {
		path := r.resolve(file.Key, file.Position)
		for _, node := range r.Maps(&document.Node{Members: []document.Member{file}}, file.Key) {
			rules = append(rules, r.rule(path, node))
		}
	}
	return rules
}

func (r *ruleReader) rule(path string, node *document.Node) rule {
	r.WarnOfOthers(node, "title", "description", "comparison", "operations")
	if node.Get("operations") == nil {
		r.Required(node, "operations")
	}
	read := rule{path: path}
	for _, item := range r.Maps(node, "comparison") {
		read.comparisons = append(read.comparisons, r.comparison(item))
	}
	for _, item := range r.Maps(node, "operations") {
		r.WarnOfOthers(item, "op", "path", "from", "value", "variableName", "document")
		operation, err := patch.ParseRooted(item.Value(), item.Position)
		r.Faults.Add(err)
		read.operations = append(read.operations, operation)
	}
	return read
}
