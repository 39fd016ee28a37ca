package trace

import (
	"fmt"
	"maps"
	"slices"
)

func isMerge(name string) bool {
	return name == "merge" || name == "mergeOverwrite" || name == "mustMerge" || name == "mustMergeOverwrite"
}

// callOnMap runs the functions that build, read or change single keys of a map, and keeps the keys' taints apart.
// Charts pass their whole context around in dicts, so without this one secret would taint everything.
func (f *frame) callOnMap(name string, arguments []value) (result value, handled bool, err error) {
	switch count := len(arguments); {
	case name == "dict":
		result, err = f.dict(arguments)
	case name == "index" && count > 0, (name == "get" || name == "hasKey") && count == 2:
		result, err = plainCall(name, arguments, f.along(arguments[0], arguments[1:]))
	case name == "dig" && count > 2:
		taint := f.along(arguments[count-1], arguments[:count-2]) | arguments[count-2].taint
		result, err = plainCall(name, arguments, f.withHidden(taint, arguments[count-2:count-1]))
	case name == "set" && count == 3, name == "unset" && count == 2:
		result, err = f.set(name, arguments)
	case isMerge(name) && count > 0:
		result, err = f.merge(name, arguments)
	case (name == "pick" || name == "omit" || name == "deepCopy" || name == "mustDeepCopy") && count > 0:
		result, err = f.copy(name, arguments)
	case name == "keys", name == "values" && count == 1:
		result, err = f.listMembers(name, arguments)
	default:
		return value{}, false, nil
	}
	return result, true, err
}

func (f *frame) dict(arguments []value) (value, error) {
	var keys Taint
	for i := 0; i < len(arguments); i += 2 {
		keys |= f.heap.deep(arguments[i])
	}
	data, err := apply("dict", dataOf(arguments))
	object, _ := asMap(data)
	for i := 1; err == nil && i < len(arguments); i += 2 {
		if arguments[i].taint != 0 {
			f.heap.write(object).members[fmt.Sprint(arguments[i-1].data)] |= arguments[i].taint
		}
	}
	return value{data: data, taint: f.withHidden(keys, arguments)}, err
}

// along is the taint of what lies at the end of a path of keys and indexes.
func (f *frame) along(container value, path []value) Taint {
	for _, key := range path {
		taint := f.heap.member(container, fmt.Sprint(key.data)) | key.taint.control()
		if key.taint.Has(Unknown) {
			taint |= f.heap.deep(container).doubted()
		}
		member, _ := apply("index", []any{container.data, key.data})
		container = value{data: member, taint: taint}
	}
	return container.taint
}

func (f *frame) set(name string, arguments []value) (value, error) {
	target, key := arguments[0], arguments[1]
	object, _ := asMap(target.data)
	decision := f.control | f.jumps | target.taint.control()
	written := decision
	if name == "set" {
		written |= arguments[2].taint
	}
	switch {
	case object == nil && target.taint.Has(Unknown):
		return target, nil
	case key.taint != 0 && object != nil:
		if f.heap.write(object).whole |= key.taint; key.taint.Has(Unknown) {
			f.heap.write(object).whole |= f.deep(arguments).doubted()
			return target, nil
		}
	}
	if _, err := apply(name, dataOf(arguments)); err != nil {
		return value{}, err
	}
	changed, member := f.heap.write(object), fmt.Sprint(key.data)
	changed.members[member], changed.presence[member] = written, decision
	return target, nil
}

func (f *frame) merge(name string, arguments []value) (value, error) {
	target, origins := arguments[0], arguments[1:]
	if slices.ContainsFunc(arguments, func(v value) bool { return v.taint.Has(Unknown) }) {
		taint := f.deep(arguments).doubted()
		f.heap.spread(target.data, taint)
		return target.with(taint), nil
	}
	merged, err := apply(name, dataOf(arguments))
	object, _ := asMap(merged)
	for _, origin := range origins {
		f.heap.inherit(merged, origin.data, f.control|f.jumps)
		if taint := origin.taint | target.taint.control(); taint != 0 && object != nil {
			f.heap.write(object).whole |= taint
			f.heap.inherit(merged, origin.data, taint)
		}
	}
	return value{data: merged, taint: target.taint}, err
}

func (f *frame) copy(name string, arguments []value) (value, error) {
	origin, named := arguments[0], dataOf(arguments[1:])
	result, err := plainCall(name, arguments, f.withHidden(origin.taint|f.deep(arguments[1:]), arguments))
	f.heap.inherit(result.data, origin.data, 0)
	if object, isMap := asMap(result.data); isMap {
		f.heap.forget(object, func(key string) bool { return slices.Contains(named, any(key)) != (name == "pick") })
	}
	return result, err
}

// listMembers is keys and values, but sorted, so that a plan and its apply agree.
func (f *frame) listMembers(name string, arguments []value) (value, error) {
	taint := Unordered
	keys, members := []string{}, []any{}
	for _, argument := range arguments {
		object, _ := asMap(argument.data)
		taint |= f.heap.keys(argument)
		for _, key := range slices.Sorted(maps.Keys(object)) {
			keys, members = append(keys, key), append(members, object[key])
			if name == "values" {
				taint |= f.heap.member(argument, key)
			}
		}
	}
	result, err := plainCall(name, arguments, taint)
	if result.data = keys; name == "values" {
		result.data = members
	}
	return result, err
}
