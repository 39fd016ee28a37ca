package wiring

import (
	"io/fs"
	"path"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

// CheckFiles refuses files that could not all lie in one folder, and warns of text that Terraform would alter.
func CheckFiles(files []feature.File) fault.List {
	const collision = "Two files have one name"
	var faults fault.List
	paths := make(map[string]bool, len(files))
	for _, file := range files {
		switch {
		case !fs.ValidPath(file.Path) || strings.ContainsAny(file.Path, "\\\x00"):
			faults.Add(fault.New("File name is not a path", "%q would not be a file inside the output.", file.Path))
		case paths[file.Path]:
			faults.Add(fault.New(collision, "Two things render to %q. Rename one of them.", file.Path))
		case !file.Binary && !norm.NFC.IsNormalString(file.Content):
			faults.Add(fault.Warn("Text is not in Unicode NFC", "Terraform composes the accents of %q in its attributes. "+
				"The file in output_dir keeps the exact bytes.", file.Path))
		}
		paths[file.Path] = true
	}
	for _, file := range files {
		for folder := path.Dir(file.Path); folder != "." && folder != "/"; folder = path.Dir(folder) {
			if paths[folder] {
				faults.Add(fault.New(collision, "%q is a file, and also the folder of %q. Rename one of them.", folder, file.Path))
			}
		}
	}
	return faults.On("features")
}
