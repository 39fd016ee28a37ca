package release

import (
	"encoding/json"
	"hash/fnv"
	"slices"
	"strconv"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/dialect"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/overlay"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

const hashAnnotation = manifest.Prefix + "dp-resource-hash"

// addRolloutHash annotates the pod template with a hash of the other objects, so that a changed ConfigMap restarts
// the pods. A secret could be guessed from so short a hash, so the hash has the marks of all that it covers.
func (r *Release) addRolloutHash() {
	kind := r.plan.Type.WorkloadKind()
	first := slices.IndexFunc(r.Objects, func(o *Object) bool { return o.Kind == kind && o.group() == 0 })
	if first < 0 || r.plan.Workload.Legacy || kind != "Deployment" && kind != "StatefulSet" {
		return
	}
	dump := dump{engine: r.engine, text: append(make([]byte, 0, 4096), "([]map[string]interface {})["...)}
	covered := 0
	for _, object := range r.Objects {
		if object.Kind != kind && object.group() == 0 {
			if covered++; covered > 1 {
				dump.text = append(dump.text, ' ')
			}
			// The names decide the order.
			dump.marks |= object.NameMarks | object.namespaceMarks
			members, _ := dump.peel(object.Value()).(map[string]any)
			dump.body(members, "metadata")
		}
	}
	for _, marks := range r.undecided {
		dump.marks |= marks
	}
	if r.Incomplete() {
		// An object that is not decided yet could hold a secret, or take one away.
		dump.marks = overlay.Pending(mark.With(nil, dump.marks|r.mayHoldSecrets))
	} else if dump.marks.Has(mark.Secret) {
		dump.marks &^= mark.MaybeSecret
	}
	workload := r.Objects[first]
	if covered == 0 {
		r.taint(workload, dump.marks)
		return
	}
	hash := mark.With(encodeHash(append(dump.text, ']')), dump.marks)
	workload.body = dialect.Overlaid(workload.body, "/spec/template/metadata/annotations", map[string]any{hashAnnotation: hash})
}

// encodeHash writes FNV-1a in decimal, in the alphabet that Kubernetes uses to keep words out of names.
func encodeHash(text []byte) string {
	hash := fnv.New32a()
	_, _ = hash.Write(text) // Writing to a hash cannot fail.
	digits := strconv.AppendUint(nil, uint64(hash.Sum32()), 10)
	for i, digit := range digits {
		digits[i] = "456789bcdf"[digit-'0']
	}
	return string(digits)
}

// dump writes values with their Go types, in the form that OpenChoreo hashes.
type dump struct {
	engine *dialect.Engine
	text   []byte
	marks  mark.Set
}

func (d *dump) write(texts ...string) {
	for _, text := range texts {
		d.text = append(d.text, text...)
	}
}

func (d *dump) peel(value any) any {
	value, marks := mark.Peel(value)
	d.marks |= marks & mark.Flowing
	return value
}

func (d *dump) body(members map[string]any, except ...string) {
	d.write("map[")
	separator := ""
	for _, key := range document.SortedKeys(members) {
		if marked, _ := members[key].(mark.Marked); marked.Marks.Has(mark.Absent) {
			d.peel(marked)
		} else if !slices.Contains(except, key) {
			d.write(separator, key, ":")
			d.value(members[key])
			separator = " "
		}
	}
	d.write("]")
}

func (d *dump) value(value any) {
	switch value := d.peel(value).(type) {
	case string:
		d.write("(string)", value)
	case bool:
		d.write("(bool)", strconv.FormatBool(value))
	case int64:
		d.write("(int64)", strconv.FormatInt(value, 10))
	case json.Number:
		double, _ := value.Float64()
		d.write("(float64)", strconv.FormatFloat(double, 'g', -1, 64))
	case map[string]any:
		d.write("(map[string]interface {})")
		d.body(value)
	case []any:
		d.list(value)
	default:
		d.write("(interface {})<nil>")
	}
}

func (d *dump) list(items []any) {
	opening, write := "([]interface {})[", d.value
	if d.engine.FromSplit(items) {
		opening, write = "([]string)[", func(item any) { d.write(plainText(item)) }
	}
	d.write(opening)
	for i, item := range items {
		if i > 0 {
			d.write(" ")
		}
		write(item)
	}
	d.write("]")
}
