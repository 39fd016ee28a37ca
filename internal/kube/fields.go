package kube

import (
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
)

// Field is the path to a field, through maps only.
type Field []string

func (f Field) String() string { return strings.Join(f, ".") }

// In returns the field's value in an object, and whether it is there.
func (f Field) In(object map[string]any) (any, bool) {
	value, found, err := unstructured.NestedFieldNoCopy(object, f...)
	return value, found && err == nil
}

// Text returns the field's value in an object, or "" if that is not a string.
func (f Field) Text(object map[string]any) string {
	value, _ := f.In(object)
	text, _ := value.(string)
	return text
}

// Dropped lists, in order, the fields of live that before set and after does not. A map is listed whole if before set
// all that is in it.
func Dropped(live, before, after map[string]any) []Field {
	var dropped []Field
	for _, key := range slices.Sorted(maps.Keys(before)) {
		_, kept := after[key]
		_, present := live[key]
		innerLive, isMap := live[key].(map[string]any)
		innerBefore, _ := before[key].(map[string]any)
		innerAfter, _ := after[key].(map[string]any)
		if present && !kept && (!isMap || reflect.DeepEqual(Project(innerLive, innerBefore), innerLive)) {
			dropped = append(dropped, Field{key})
			continue
		}
		for _, inner := range Dropped(innerLive, innerBefore, innerAfter) {
			dropped = append(dropped, append(Field{key}, inner...))
		}
	}
	return dropped
}

// Project returns the part of an object that lies at the fields of shape. It shares values with the object.
func Project(object, shape map[string]any) map[string]any {
	part := map[string]any{}
	for key, wanted := range shape {
		value, found := object[key]
		innerShape, shapeIsMap := wanted.(map[string]any)
		if inner, ok := value.(map[string]any); ok && shapeIsMap {
			value = Project(inner, innerShape)
		}
		if found {
			part[key] = value
		}
	}
	return part
}

// OtherManagers lists who manages a field, or a value inside it, Patchbay aside.
func OtherManagers(object *Object, field Field) []string {
	path := make(Field, len(field))
	for i, key := range field {
		path[i] = "f:" + key
	}
	value, _ := field.In(object.Object)
	var managers []string
	for _, entry := range object.GetManagedFields() {
		var owned map[string]any
		if entry.Manager == Manager || entry.FieldsV1 == nil || json.Unmarshal(entry.FieldsV1.GetRawBytes(), &owned) != nil {
			continue
		}
		if part, ok := path.In(owned); ok && ownsValue(part, value) {
			managers = append(managers, entry.Manager)
		}
	}
	return managers
}

// ownsValue is false for a manager of nothing but the maps around values, as a controller is after a typed update.
func ownsValue(owned, value any) bool {
	members, isMap := value.(map[string]any)
	parts, _ := owned.(map[string]any)
	for key, member := range members {
		if part, ok := parts["f:"+key]; ok && ownsValue(part, member) {
			return true
		}
	}
	return !isMap
}

// Condition is an entry of status.conditions.
type Condition struct{ Status, Reason, Message string }

// FindCondition returns the condition of a type, which is empty if the object has none.
func FindCondition(object *Object, conditionType string) Condition {
	for _, condition := range (Field{"status", "conditions"}).Maps(object.Object) {
		if condition["type"] == conditionType {
			return Condition{Field{"status"}.Text(condition), Field{"reason"}.Text(condition), Field{"message"}.Text(condition)}
		}
	}
	return Condition{}
}

// Maps returns the maps in the list that is the field's value.
func (f Field) Maps(object map[string]any) []map[string]any {
	value, _ := f.In(object)
	items, _ := value.([]any)
	var found []map[string]any
	for _, item := range items {
		if entry, ok := item.(map[string]any); ok {
			found = append(found, entry)
		}
	}
	return found
}
