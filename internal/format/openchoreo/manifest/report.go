package manifest

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Report collects the errors and warnings of one rendering.
type Report struct {
	// Strict makes an error of whatever OpenChoreo refuses, even where Patchbay could go on.
	Strict bool
	Faults fault.List

	refusals fault.List
}

// Add records the faults in err, which may be nil.
func (r *Report) Add(err error) { r.Faults.Add(err) }

// Refuse records things that OpenChoreo refuses and Patchbay can render.
func (r *Report) Refuse(refusals ...fault.Fault) {
	for _, refusal := range refusals {
		refusal.Warning = !r.Strict
		r.Faults = append(r.Faults, refusal)
	}
}

// Failed reports whether there is an error.
func (r *Report) Failed() bool { return r.Faults.Err() != nil }

// Distinct returns the faults without repeats, which loops and second instances of a trait cause.
func (r *Report) Distinct() fault.List {
	const most = 100
	type identity struct {
		position fault.Position
		detail   string
	}
	seen := map[identity]bool{}
	counts := map[bool]int{}
	return slices.DeleteFunc(slices.Clone(r.Faults), func(f fault.Fault) bool {
		if seen[identity{f.Position, f.Detail}] {
			return true
		}
		seen[identity{f.Position, f.Detail}] = true
		counts[f.Warning]++
		return counts[f.Warning] > most
	})
}

// Refusal describes something that OpenChoreo refuses, for Report.Refuse.
func Refusal(position fault.Position, format string, args ...any) fault.Fault {
	return fault.New("OpenChoreo would refuse this", format, args...).At(position)
}
