package definition

import (
	"context"
	"errors"
	"io/fs"
	"path"
	"strings"

	"github.com/bufbuild/protocompile"
	"github.com/bufbuild/protocompile/parser"
	"github.com/bufbuild/protocompile/reporter"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

func checkProtobuf(tree *source.Tree, file source.File) error {
	// Imports are found beside the file, or among the well-known types.
	resolve := func(name string) (protocompile.SearchResult, error) {
		imported, found := tree.File(path.Join(Folder, name))
		if !found {
			return protocompile.SearchResult{}, &fs.PathError{Op: "import", Path: name, Err: fs.ErrNotExist}
		}
		text, err := document.Decode(imported.Path, imported.Data)
		return protocompile.SearchResult{Source: strings.NewReader(text)}, err
	}
	compiler := protocompile.Compiler{
		Resolver: protocompile.WithStandardImports(protocompile.ResolverFunc(resolve)),
		// One at a time, or the fault that is reported first could differ between plan and apply.
		MaxParallelism: 1,
	}
	compiled, err := compiler.Compile(context.Background(), strings.TrimPrefix(file.Path, Folder+"/"))
	if placed, isPlaced := errors.AsType[reporter.ErrorWithPos](err); isPlaced {
		at := placed.GetPosition()
		return fault.New("Invalid protobuf", "%v", placed.Unwrap()).
			At(fault.Position{File: path.Join(Folder, at.Filename), Line: at.Line})
	}
	if err == nil && compiled[0].Syntax().String() != "proto3" {
		return errors.New(`it must start with syntax = "proto3"`)
	}
	return err
}

// methods needs no imports, so it also reads a definition that came without them.
func methods(definition *feature.Definition) map[string]string {
	handler := reporter.NewHandler(nil)
	syntax, err := parser.Parse(definition.Position.File, strings.NewReader(definition.Text), handler)
	if err != nil {
		return nil
	}
	parsed, err := parser.ResultFromAST(syntax, false, handler)
	if err != nil {
		return nil
	}
	found := map[string]string{}
	file := parsed.FileDescriptorProto()
	for _, service := range file.GetService() {
		for _, method := range service.GetMethod() {
			name := strings.TrimPrefix(file.GetPackage()+"."+service.GetName(), ".") + "/" + method.GetName()
			found[name] = name
		}
	}
	return found
}
