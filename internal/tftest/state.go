package tftest

import (
	"fmt"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
)

// StateFile is where Terraform keeps a workspace's state.
const StateFile = "terraform.tfstate"

// Value follows keys and indexes from a resource, a data source or "output.NAME" in the state. It reads the state
// file, so it is quick. A dynamic attribute holds its content under the key "value".
func (w *Workspace) Value(address string, keys ...string) any {
	w.t.Helper()
	return w.follow(w.Values(), append([]string{address}, keys...))
}

// String is Value for a primitive, as text.
func (w *Workspace) String(address string, keys ...string) string {
	w.t.Helper()
	return fmt.Sprint(w.Value(address, keys...))
}

// Values returns everything in the state by address.
func (w *Workspace) Values() map[string]any {
	w.t.Helper()
	var state struct {
		Outputs   map[string]struct{ Value any }
		Resources []struct {
			Module, Mode, Type, Name string
			Instances                []struct {
				Key        any `json:"index_key"`
				Attributes any
			}
		}
	}
	w.unmarshal([]byte(w.Read(StateFile)), &state)
	values := map[string]any{}
	for name, output := range state.Outputs {
		values["output."+name] = output.Value
	}
	for _, resource := range state.Resources {
		address := resource.Type + "." + resource.Name
		if resource.Mode == "data" {
			address = "data." + address
		}
		if resource.Module != "" {
			address = resource.Module + "." + address
		}
		for _, instance := range resource.Instances {
			if instance.Key == nil {
				values[address] = instance.Attributes
			} else {
				values[address+"["+document.EncodeJSON(instance.Key)+"]"] = instance.Attributes
			}
		}
	}
	return values
}
