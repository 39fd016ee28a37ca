package expr

import (
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Render gives the value of a template, or all of its faults. See IsOmitted for a template that omits itself.
func (e *Evaluator) Render(template *Template, scope *Scope) (any, error) {
	rendering := rendering{Evaluator: e, scope: scope}
	value := rendering.value(template)
	if err := rendering.faults.Err(); err != nil {
		return nil, err
	}
	return value, nil
}

// TooLarge is the fault for passing the cost limit outside an expression.
func TooLarge() fault.Fault {
	return fault.New("Rendering is too large", "This passes the cost limit of %d steps for one rendering.", MaxCost)
}

type rendering struct {
	*Evaluator
	scope  *Scope
	faults fault.List
}

func (r *rendering) value(template *Template) any {
	switch {
	case r.Exhausted() && len(r.faults) > 0:
		return nil
	case !template.dynamic:
		if !r.Charge(0, 1, template.constant) {
			r.faults.Add(TooLarge().At(template.Position))
		}
		return template.constant
	case template.entries != nil:
		return r.members(template)
	case template.items != nil:
		return r.items(template)
	case template.scanErr != nil:
		r.faults.Add((&Failure{Expression: template.Text(), Cause: template.scanErr.Error()}).fault(template.Position))
		return nil
	}
	expression, isAlone := alone(template.parts)
	if !isAlone {
		return r.splice(template)
	}
	value, err := r.evaluate(expression, r.scope, template.Position)
	r.faults.Add(err)
	return value
}

func (r *rendering) members(template *Template) any {
	members := make(map[string]any, len(template.entries))
	var keyMarks mark.Set
	for _, entry := range template.entries {
		key, marks, isText := r.key(entry.key)
		keyMarks |= marks
		value := r.value(entry.value)
		if IsOmitted(value) {
			if mark.Of(value) == 0 {
				continue
			}
			value = mark.With(nil, mark.Of(value)|mark.Absent)
		}
		if _, repeated := members[key]; repeated && isText && !keyMarks.Has(mark.Unknown) {
			r.faults.Add(fault.New("Key is repeated", "The key %s gives %s, as does an earlier key of this map.",
				Quote(entry.key.Text()), mark.Show(mark.With(key, keyMarks))).At(entry.key.Position))
		}
		if isText || marks.Has(mark.Unknown) && mark.Of(value).Has(mark.Secret|mark.MaybeSecret) {
			members[key] = value
		}
	}
	if keyMarks.Has(mark.Unknown) {
		return mark.With(nil, keyMarks|mark.Of(members))
	}
	return mark.With(members, keyMarks)
}

func (r *rendering) key(template *Template) (key string, marks mark.Set, isText bool) {
	if !template.dynamic {
		return template.Text(), 0, true
	}
	before := len(r.faults)
	value := r.value(template)
	plain, marks := mark.Peel(value)
	if marks &= mark.Flowing; marks.Has(mark.Unknown) || len(r.faults) > before {
		return template.Text(), marks, false
	}
	if key, isText = plain.(string); !isText {
		r.faults.Add(fault.New("Key is not a string", "The dynamic map key %s must evaluate to a string, but gives %s.",
			Quote(template.Text()), mark.Show(value)).At(template.Position))
	}
	return key, marks, isText
}

func (r *rendering) items(template *Template) any {
	items := make([]any, 0, len(template.items))
	var lengthMarks mark.Set
	for _, item := range template.items {
		value := r.value(item)
		// Whether or not the item stays, a list cannot hide that a secret decided it.
		if marked, ok := value.(mark.Marked); ok && strings.Contains(item.Text(), "oc_omit") {
			lengthMarks |= marked.Marks & mark.Flowing
		}
		if !IsOmitted(value) {
			items = append(items, value)
		}
	}
	return mark.With(items, lengthMarks)
}
