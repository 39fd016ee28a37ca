package expr

import (
	"strings"

	"github.com/google/cel-go/common/operators"
	"github.com/google/cel-go/common/types"
	"github.com/google/cel-go/common/types/ref"
	"github.com/google/cel-go/common/types/traits"

	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// MaxCost is the number of steps that one Evaluator may take. A step is one value, or 16 bytes of text, that is
// built or searched.
const MaxCost = 10_000_000

const (
	bytesPerStep  = 16
	stepsPerCall  = 4
	stepsPerRound = 4
)

// Exhausted reports whether the cost limit is passed, after which every expression fails.
func (e *Evaluator) Exhausted() bool { return e.spent > MaxCost }

// Charge counts work that is done outside expressions: some steps, and some copies of a value, which may be nil.
// It reports whether the cost limit still holds.
func (e *Evaluator) Charge(steps, copies int, value any) bool {
	return e.spend(steps + copies*weighDocument(value, e.left()))
}

func (e *Evaluator) left() int { return MaxCost - e.spent }

func (e *Evaluator) spend(steps int) bool {
	e.spent += min(steps, MaxCost+1)
	return !e.Exhausted()
}

// price says what a call will cost, before it is made. It may stop counting once it passes limit.
func price(function string, args []ref.Val, limit int) int {
	switch function {
	case orderedFunction:
		return stepsPerRound * length(args[0])
	case operators.Add:
		if _, isAccumulator := args[0].(traits.MutableLister); isAccumulator {
			return length(args[1])
		}
		return length(args[0]) + length(args[1])
	case "cel.@mapInsert":
		return length(args[1])
	case "size":
		if _, isList := args[0].(traits.Lister); isList {
			return 0
		}
		return length(args[0])
	case "dyn", "type", "value", "hasValue", "first", "last", "optional.of", "optional.ofNonZeroValue":
		return 0
	case "oc_merge":
		return stepsPerRound * (length(args[0]) + length(args[1]))
	case operators.In:
		if _, isMap := args[1].(traits.Mapper); isMap {
			return length(args[0])
		}
	}
	steps := growth(function, args, limit)
	for _, arg := range args {
		steps += weigh(arg, limit)
	}
	return steps
}

// growth is the cost of a call beyond reading its arguments once.
func growth(function string, args []ref.Val, limit int) int {
	text := func(i int) string {
		found, _ := args[min(i, len(args)-1)].(types.String)
		return string(found)
	}
	switch function {
	case "replace":
		return (strings.Count(text(0), text(1)) * len(text(2))) / bytesPerStep
	case "split":
		return strings.Count(text(0), text(1))
	case "join":
		return length(args[0]) * len(text(1)) / bytesPerStep
	case "matches", "indexOf", "lastIndexOf":
		return (1 + length(args[0])) * len(text(1))
	case "distinct", "sets.contains", "sets.intersects", "sets.equivalent":
		// Comparing two values is far cheaper than building one.
		return length(args[0]) * weigh(args[len(args)-1], limit) / stepsPerCall
	case "sort", "@sortByAssociatedKeys":
		return bytesPerStep * length(args[0])
	case "lists.range":
		count, _ := args[0].(types.Int)
		return stepsPerRound * int(min(max(count, 0), MaxCost))
	}
	return 0
}

// length is the size of the top level of a value, in steps.
func length(value ref.Val) int {
	switch value := value.(type) {
	case types.String:
		return len(value) / bytesPerStep
	case types.Bytes:
		return len(value) / bytesPerStep
	case *object:
		return len(value.members)
	case traits.Sizer:
		return sizeOf(value)
	}
	return 0
}

// weigh is the size of a whole value. A part that it holds twice counts twice, so it stops once limit is passed.
func weigh(value ref.Val, limit int) int {
	steps := 1
	switch value := value.(type) {
	case *object:
		return weighDocument(value.members, limit)
	case *list:
		return weighDocument(value.items, limit)
	case *types.Optional:
		if value.HasValue() {
			steps += weigh(value.GetValue(), limit)
		}
	case traits.Mapper:
		for keys := value.Iterator(); steps <= limit && keys.HasNext() == types.True; {
			key := keys.Next()
			steps += weigh(key, limit-steps) + weigh(value.Get(key), limit-steps)
		}
	case traits.Lister:
		for i, size := 0, sizeOf(value); steps <= limit && i < size; i++ {
			steps += weigh(value.Get(types.Int(i)), limit-steps)
		}
	default:
		steps += length(value)
	}
	return steps
}

func weighDocument(value any, limit int) int {
	steps := 1
	switch value := value.(type) {
	case string:
		steps += len(value) / bytesPerStep
	case mark.Text:
		for _, span := range value {
			steps += len(span.Text) / bytesPerStep
		}
	case mark.Marked:
		return weighDocument(value.Value, limit)
	case map[string]any:
		for _, member := range value {
			if steps += weighDocument(member, limit-steps); steps > limit {
				break
			}
		}
	case []any:
		for _, item := range value {
			if steps += weighDocument(item, limit-steps); steps > limit {
				break
			}
		}
	}
	return steps
}
