package trace

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"regexp"
	"strings"
	"sync"
	"text/template"

	"github.com/Masterminds/sprig/v3"
	"helm.sh/helm/v3/pkg/chart"
	"helm.sh/helm/v3/pkg/chartutil"
	"helm.sh/helm/v3/pkg/engine"

	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
)

// apply calls a template function on plain data, wherever it is implemented.
func apply(name string, arguments []any) (any, error) {
	if function, found := sprigFunctions()[name]; found {
		return invoke(name, reflect.ValueOf(function), arguments)
	}
	switch name {
	case "eq", "ne", "lt", "le", "gt", "ge", "not", "len", "index", "print", "printf", "println":
		return applyBuiltin(name, arguments)
	}
	return applyInHelm(name, arguments)
}

var sprigFunctions = sync.OnceValue(func() template.FuncMap {
	functions := sprig.TxtFuncMap()
	for _, removedOrReplacedByHelm := range []string{"env", "expandenv", "getHostByName", "toJson", "fromJson"} {
		delete(functions, removedOrReplacedByHelm)
	}
	return functions
})

func takesInteger(name string, position int) bool {
	signature := reflect.TypeOf(sprigFunctions()[name])
	if signature == nil || signature.NumIn() == 0 {
		return false
	}
	wanted := signature.In(min(position, signature.NumIn()-1))
	if signature.IsVariadic() && position >= signature.NumIn()-1 {
		wanted = wanted.Elem()
	}
	return reflect.Zero(wanted).CanInt() || reflect.Zero(wanted).CanUint()
}

// relay writes a template that calls a function on .Values.arguments, and leaves the result in .Values.result.
func relay(name string, arity int) string {
	var call strings.Builder
	for i := range arity {
		fmt.Fprintf(&call, " (index .Values.arguments %d)", i)
	}
	return fmt.Sprintf(`{{ $_ := set .Values "result" (%s%s) }}`, name, &call)
}

var builtinRelays memo.Map[string, *template.Template]

// applyBuiltin calls one of the functions that text/template does not export.
func applyBuiltin(name string, arguments []any) (any, error) {
	text := relay(name, len(arguments))
	parsed, err := builtinRelays.Get(text, func() (*template.Template, error) {
		return template.New("relay").Funcs(template.FuncMap{"set": sprigFunctions()["set"]}).Parse(text)
	})
	if err != nil {
		return nil, err
	}
	values := map[string]any{"arguments": arguments}
	err = parsed.Execute(io.Discard, map[string]any{"Values": values})
	return values["result"], withoutRelay(err)
}

// applyInHelm calls one of the functions that Helm does not export, such as toYaml, through its engine.
func applyInHelm(name string, arguments []any) (any, error) {
	values := map[string]any{"arguments": arguments}
	_, err := engine.Render(&chart.Chart{
		Metadata:  &chart.Metadata{Name: "relay"},
		Templates: []*chart.File{{Name: "call", Data: []byte(relay(name, len(arguments)))}},
	}, chartutil.Values{"Values": values})
	return values["result"], withoutRelay(err)
}

var relayPlace = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(template: relay\S* executing \S+ at <.*?>|parse error at \(relay\S*\)): `)
})

func withoutRelay(err error) error {
	if err == nil {
		return nil
	}
	return errors.New(relayPlace().ReplaceAllString(err.Error(), ""))
}

// invoke calls a Go function or method by the rules of text/template.
func invoke(name string, function reflect.Value, arguments []any) (result any, err error) {
	signature := function.Type()
	fixed := signature.NumIn()
	if signature.IsVariadic() {
		fixed--
	}
	if len(arguments) < fixed || len(arguments) > fixed && !signature.IsVariadic() || signature.NumOut() == 0 {
		return nil, fmt.Errorf("wrong number of args for %s: want %d got %d", name, fixed, len(arguments))
	}
	converted := make([]reflect.Value, len(arguments))
	for i, argument := range arguments {
		wanted := signature.In(min(i, fixed))
		if i >= fixed {
			wanted = wanted.Elem()
		}
		if converted[i] = convert(argument, wanted); !converted[i].IsValid() {
			return nil, fmt.Errorf("wrong type for argument %d of %s; expected %s; got %T", i+1, name, wanted, argument)
		}
	}
	defer func() {
		// Many of Sprig's functions report bad arguments this way.
		if cause := recover(); cause != nil {
			result, err = nil, fmt.Errorf("error calling %s: %v", name, cause)
		}
	}()
	results := function.Call(converted)
	if len(results) == 2 && !results[1].IsNil() {
		return nil, fmt.Errorf("error calling %s: %v", name, results[1])
	}
	return results[0].Interface(), nil
}

// convert returns the zero Value if the argument does not fit.
func convert(argument any, wanted reflect.Type) reflect.Value {
	given, zero := reflect.ValueOf(argument), reflect.Zero(wanted)
	switch kind := wanted.Kind(); {
	case argument == nil:
		if kind == reflect.Interface || kind == reflect.Map || kind == reflect.Slice || kind == reflect.Pointer {
			return zero
		}
	case given.Type().AssignableTo(wanted):
		return given
	case given.Kind() == reflect.Pointer && !given.IsNil() && given.Type().Elem().AssignableTo(wanted):
		return given.Elem()
	case given.Kind() == reflect.Int && (zero.CanInt() || zero.CanUint() || zero.CanFloat()):
		return given.Convert(wanted) // A constant takes the type that it is passed as.
	}
	return reflect.Value{}
}
