package feature

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry"
)

// Loader reads features of any of its formats. It reads each source once, so all that one process plans agrees.
type Loader struct {
	formats  []Format
	detected memo.Map[string, Format]
	trees    memo.Map[string, *source.Tree]
}

// NewLoader returns a Loader that tries the formats in order.
func NewLoader(formats ...Format) *Loader { return &Loader{formats: formats} }

// Detect returns the format of a source.
func (l *Loader) Detect(location string) (Format, error) {
	return l.detected.Get(location, func() (Format, error) {
		var names []string
		for _, format := range l.formats {
			if format.Recognizes(location) {
				return format, nil
			}
			names = append(names, format.Name())
		}
		if _, err := os.Stat(location); err != nil {
			return nil, source.Unreadable(location, err).OutOfReach()
		}
		return nil, fault.New("Not a feature", "This holds no feature of a known format (%s). A source is a folder "+
			"with a manifest.yaml, or OpenChoreo YAML with a Component. If it has a folder per version, name one.",
			fault.Choices(names)).At(fault.Position{File: location}).OutOfReach()
	})
}

// Describe lists the features at location.
func (l *Loader) Describe(location string) ([]Outline, error) {
	format, err := l.Detect(location)
	if err != nil {
		return nil, err
	}
	outlines, err := format.Describe(location)
	for i := range outlines {
		outlines[i].Format = format.Name()
	}
	return outlines, err
}

// Load reads the feature that the settings name.
func (l *Loader) Load(ctx context.Context, settings Settings) (*Feature, error) {
	format, err := l.Detect(settings.Source)
	if err != nil {
		return nil, err
	}
	request := &Request{Settings: settings, loader: l}
	step := telemetry.Load(format.Name(), settings.Name)
	loaded, err := format.Load(ctx, request)
	step.End(ctx, err)
	if err != nil {
		return nil, err
	}
	loaded.Format, loaded.Settings = format.Name(), settings
	hash := sha256.New()
	for _, opened := range request.opened {
		_, _ = fmt.Fprintln(hash, opened.tree.Digest)
		loaded.Sources = append(loaded.Sources, opened.location)
	}
	if loaded.Chart != nil {
		_, _ = fmt.Fprintln(hash, loaded.Chart.Digest)
	}
	loaded.Digest = "sha256:" + hex.EncodeToString(hash.Sum(nil))
	if err := loaded.disableEndpoints(); err != nil {
		return nil, err
	}
	return loaded, nil
}

func (f *Feature) disableEndpoints() error {
	disabled := f.Settings.DisabledEndpoints
	if len(disabled) == 0 {
		return nil
	}
	var ids []string
	for _, ingress := range f.Ingresses {
		ids = append(ids, ingress.ID)
	}
	for _, egress := range f.Egresses {
		ids = append(ids, egress.ID)
	}
	var faults fault.List
	for _, id := range disabled {
		if !slices.Contains(ids, id) {
			faults.Add(fault.New("No such endpoint", "There is no endpoint %q to disable. The endpoints are: %s.",
				id, fault.Choices(ids)).At(f.Position).On("disabled_endpoints"))
		}
	}
	// The slices may belong to a parsed source that other features share.
	f.Ingresses = slices.DeleteFunc(slices.Clone(f.Ingresses), func(i Ingress) bool { return slices.Contains(disabled, i.ID) })
	f.Egresses = slices.DeleteFunc(slices.Clone(f.Egresses), func(e Egress) bool { return slices.Contains(disabled, e.ID) })
	return faults.Err()
}

// CheckName refuses a name that could not be one folder of the output on every system.
func CheckName(name string) error {
	unfit := func(r rune) bool { return r < ' ' || r == 0x7f || r == '/' || r == '\\' }
	if strings.Trim(name, ". ") == "" || strings.ContainsFunc(name, unfit) || len(name) > 200 {
		return fault.New("Name cannot be a folder", "A feature's name becomes a folder, so it needs 1 to 200 bytes, "+
			"more than dots and spaces, and no slash or control character. Found %q.", name).On("name")
	}
	return nil
}
