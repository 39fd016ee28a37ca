package ref

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

var featureLayout = layout{
	kind:       "feature",
	keyed:      []string{"inputs", "sensitive_inputs"},
	whole:      []string{"patches", "secrets"},
	withLeaves: true,
}

// Feature is what a feature's ref says: its settings and digest, and never the content of a file.
type Feature struct {
	// Known holds the settings that are always known. Its document values are not used.
	Known  feature.Settings `json:"settings"`
	Digest string           `json:"digest,omitempty"`
	// ExternalFiles is always known too, since the digest covers the files.
	ExternalFiles any `json:"external_files,omitempty"`
	// Ingress is set by a data source that has picked one.
	Ingress string `json:"ingress,omitempty"`
	// Values holds the arguments that may be unknown in part: those of the layout, and "owner" and "info", which no
	// file depends on. An unknown scalar has a placeholder that is not nil.
	Values map[string]any `json:"-"`
}

// Handle writes the feature's ref.
func (f Feature) Handle() Handle {
	return featureLayout.write(json.RawMessage(marshal(f)), f.Values)
}

// ReadFeature returns nil, and no error, for a feature that is not known yet.
func ReadFeature(handle Handle) (*Feature, error) {
	read, err := featureLayout.read(handle)
	if read == nil || err != nil {
		return nil, err
	}
	f := Feature{Values: read.Values}
	if unmarshal(string(read.Core), &f) != nil {
		return nil, featureLayout.foreign()
	}
	return &f, nil
}

// Key is equal for features with equal settings. It is empty while any of them is unknown.
func (f Feature) Key() string {
	if mark.Of(f.Values).Has(mark.Unknown) {
		return ""
	}
	given := maps.Clone(f.Values)
	maps.DeleteFunc(given, func(_ string, value any) bool { return value == nil })
	return marshal([]any{f.Known, f.ExternalFiles, given})
}

// Settings returns what a format needs, with the sensitive inputs marked and joined to the others.
func (f Feature) Settings() (feature.Settings, error) {
	settings := f.Known
	settings.Patches, settings.Secrets, settings.ExternalFiles = f.Values["patches"], f.Values["secrets"], f.ExternalFiles
	settings.Info = f.Values["info"]
	settings.Owner, _ = f.Values["owner"].(string)
	inputs, sensitive := withoutNulls(f.Values["inputs"]), withoutNulls(f.Values["sensitive_inputs"])
	if _, marks := mark.Peel(inputs); marks.Has(mark.Unknown) && sensitive != nil {
		// An object cannot be known in part.
		settings.Inputs = mark.With(nil, mark.Unknown|mark.MaybeSecret)
		return settings, nil
	}
	if settings.Inputs = inputs; sensitive != nil {
		settings.Inputs = mark.Merge(inputs, conceal(sensitive))
	}
	return settings, overlaps(inputs, sensitive, nil).Err()
}

// withoutNulls drops the inputs that are null, as Terraform does with arguments. It returns nil if none is left.
func withoutNulls(object any) any {
	members, isKnown := object.(map[string]any)
	if !isKnown {
		return object
	}
	members = maps.Clone(members)
	if maps.DeleteFunc(members, func(_ string, value any) bool { return value == nil }); len(members) == 0 {
		return nil
	}
	return members
}

// conceal marks the values in an object, but not its keys, so that a password does not hide the host beside it.
func conceal(value any) any {
	switch inner, marks := mark.Peel(value); {
	case marks.Has(mark.Unknown) && inner == nil:
		return mark.With(value, mark.MaybeSecret)
	case document.KindOf(inner) == document.Map:
		return mark.MapMembers(inner, conceal)
	}
	return mark.With(value, mark.Secret)
}

func overlaps(inputs, sensitive any, keys []string) fault.List {
	if inputs == nil || sensitive == nil {
		return nil
	}
	readable, isMap := inputs.(map[string]any)
	secret, alsoMap := sensitive.(map[string]any)
	var faults fault.List
	if isMap && alsoMap {
		for _, key := range document.SortedKeys(secret) {
			faults = append(faults, overlaps(readable[key], secret[key], append(slices.Clip(keys), key))...)
		}
	} else if !(mark.Of(inputs) | mark.Of(sensitive)).Has(mark.Unknown) {
		faults.Add(fault.New("Input is given twice", "Both inputs and sensitive_inputs set %q. Keep one.",
			strings.Join(keys, ".")).On("inputs"))
	}
	return faults
}
