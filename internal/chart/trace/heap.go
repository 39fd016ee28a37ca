package trace

import (
	"maps"
	"reflect"
	"strconv"

	"helm.sh/helm/v3/pkg/chartutil"
)

// Heap holds the taints of maps. Templates share maps and change them in place, so taints go by identity.
// Its zero value is ready for use.
type Heap struct {
	shadows map[any]*shadow
	// everything taints each read of a map, once some map that cannot be named may have been changed.
	everything Taint
	// anywhere taints a key in every map, once it may have been changed in some map that cannot be named.
	anywhere map[string]Taint
	// hasSecrets is set if an unknown decision could bring a secret to light.
	hasSecrets bool
}

type shadow struct {
	whole   Taint
	members map[string]Taint
	// presence is the taint of the decisions that added a key.
	presence map[string]Taint
}

// TaintMember taints one key of a map, which need not be present.
func (h *Heap) TaintMember(object map[string]any, key string, taint Taint) {
	h.hasSecrets = h.hasSecrets || taint.Has(Secret|MaybeSecret)
	h.write(object).members[key] |= taint
}

// TaintMap taints a map's set of keys and all that is read from it.
func (h *Heap) TaintMap(object map[string]any, taint Taint) {
	h.hasSecrets = h.hasSecrets || taint.Has(Secret|MaybeSecret)
	h.write(object).whole |= taint
}

// At returns the taint of what lies at a path of keys and indexes in data, apart from that of its members.
func (h *Heap) At(data any, path ...string) Taint {
	at := value{data: data}
	for _, key := range path {
		object, _ := asMap(at.data)
		member := object[key]
		if list, isList := at.data.([]any); isList {
			if i, err := strconv.Atoi(key); err == nil && i < len(list) {
				member = list[i]
			}
		}
		at = value{data: member, taint: h.member(at, key)}
	}
	return h.surface(at)
}

func asMap(data any) (map[string]any, bool) {
	if values, ok := data.(chartutil.Values); ok {
		return values, true
	}
	object, ok := data.(map[string]any)
	return object, ok
}

// identity is a pointer, so a map with a shadow is never collected and its address never used again.
func identity(object map[string]any) any { return reflect.ValueOf(object).UnsafePointer() }

// read gives the taints of a map for one who looks at more than a single key.
func (h *Heap) read(object map[string]any) shadow {
	found := h.readOwn(object)
	for _, taint := range h.anywhere {
		found.whole |= taint
	}
	return found
}

func (h *Heap) readOwn(object map[string]any) shadow {
	found := shadow{}
	if stored := h.shadows[identity(object)]; stored != nil {
		found = *stored
	}
	found.whole |= h.everything
	return found
}

func (h *Heap) write(object map[string]any) *shadow {
	if h.shadows == nil {
		h.shadows = map[any]*shadow{}
	}
	stored := h.shadows[identity(object)]
	if stored == nil {
		stored = &shadow{members: map[string]Taint{}, presence: map[string]Taint{}}
		h.shadows[identity(object)] = stored
	}
	return stored
}

// member is the taint of what a container holds at key.
func (h *Heap) member(container value, key string) Taint {
	object, isMap := asMap(container.data)
	if !isMap {
		return container.taint
	}
	found := h.readOwn(object)
	return container.taint | found.whole | found.members[key] | h.anywhere[key]
}

// itself is the part of a value's taint that every member has too.
func (h *Heap) itself(v value) Taint {
	if object, isMap := asMap(v.data); isMap {
		return v.taint | h.readOwn(object).whole
	}
	return v.taint
}

// taintAnywhere taints one key of all maps.
func (h *Heap) taintAnywhere(key string, taint Taint) {
	if h.anywhere == nil {
		h.anywhere = map[string]Taint{}
	}
	h.anywhere[key] |= taint
}

// surface is the taint of a value, apart from that of a map's members.
func (h *Heap) surface(v value) Taint {
	if object, isMap := asMap(v.data); isMap {
		return v.taint | h.read(object).whole
	}
	return v.taint
}

// keys is the taint of a value's length and keys. An unknown member counts, since a null removes its key.
func (h *Heap) keys(v value) Taint {
	taint := h.surface(v)
	object, _ := asMap(v.data)
	found := h.read(object)
	for key, member := range found.members {
		taint |= found.presence[key]
		if _, present := object[key]; !present || member.Has(Unknown) {
			taint |= member.control()
		}
	}
	return taint
}

// emptiness is the taint of whether a value is empty.
func (h *Heap) emptiness(v value) Taint {
	object, _ := asMap(v.data)
	found := h.read(object)
	for key := range object {
		if !found.members[key].Has(Unknown) && found.presence[key] == 0 {
			return h.surface(v).control()
		}
	}
	return h.keys(v).control()
}

// deep is the taint of a value and of all that it holds.
func (h *Heap) deep(v value) Taint {
	taint := v.taint
	if len(h.shadows) > 0 || len(h.anywhere) > 0 || h.everything != 0 {
		eachMap(v.data, map[any]bool{}, func(object map[string]any) {
			found := h.read(object)
			taint |= found.whole
			for _, member := range found.members {
				taint |= member
			}
		})
	}
	return taint
}

// spread taints every map in data.
func (h *Heap) spread(data any, taint Taint) {
	eachMap(data, map[any]bool{}, func(object map[string]any) { h.write(object).whole |= taint })
}

func eachMap(data any, seen map[any]bool, visit func(map[string]any)) {
	if object, isMap := asMap(data); isMap && object != nil && !seen[identity(object)] {
		seen[identity(object)] = true
		visit(object)
		for _, member := range object {
			eachMap(member, seen, visit)
		}
	}
	switch list := data.(type) {
	case []any:
		for _, item := range list {
			eachMap(item, seen, visit)
		}
	case [][]any:
		for _, chunk := range list {
			eachMap(chunk, seen, visit)
		}
	}
}

// inherit gives target the taints of origin, which was copied or merged into it. Extra goes on every member taken.
func (h *Heap) inherit(target, origin any, extra Taint) {
	targetList, _ := target.([]any)
	originList, _ := origin.([]any)
	for i := range min(len(targetList), len(originList)) {
		h.inherit(targetList[i], originList[i], extra)
	}
	targetMap, _ := asMap(target)
	originMap, _ := asMap(origin)
	if targetMap == nil || originMap == nil || identity(targetMap) == identity(originMap) {
		return
	}
	from, to := h.read(originMap), h.write(targetMap)
	to.whole |= from.whole
	for key, taint := range from.members {
		to.members[key] |= taint
		if _, present := originMap[key]; present {
			to.presence[key] |= from.presence[key]
		} else {
			to.presence[key] |= taint.control()
		}
	}
	for key, member := range originMap {
		if extra != 0 {
			to.members[key] |= extra
			to.presence[key] |= extra.control()
		}
		h.inherit(targetMap[key], member, extra)
	}
}

// forget drops the taints of the members that a copy left out.
func (h *Heap) forget(object map[string]any, leftOut func(key string) bool) {
	maps.DeleteFunc(h.write(object).members, func(key string, _ Taint) bool { return leftOut(key) })
}
