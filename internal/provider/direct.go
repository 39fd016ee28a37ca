package provider

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// directResource is a resource that computes everything in its plan, and is served without the framework.
//
// The framework walks every value of a request many times over, and lists in quadratic time. For a fleet that costs
// several times as much as all the rendering. So it only publishes these resources' schemas.
type directResource interface {
	resource.Resource
	// plan returns the computed attributes. If the change is unchanged, it may return only those that differ.
	plan(ctx context.Context, c *change) map[string]any
	// apply carries out a plan, or a destroy if the change has no config. If it fails, the state stays as it was.
	apply(ctx context.Context, c *change)
	// refresh returns the attributes that differ from the state.
	refresh(c *change) map[string]any
}

// direct is embedded by a directResource. It has nothing to apply or refresh, unless the resource says otherwise.
type direct struct{}

func (direct) apply(context.Context, *change) {}
func (direct) refresh(*change) map[string]any { return nil }

// The framework demands these, but never gets to call them.
func (direct) Create(context.Context, resource.CreateRequest, *resource.CreateResponse) {}
func (direct) Read(context.Context, resource.ReadRequest, *resource.ReadResponse)       {}
func (direct) Update(context.Context, resource.UpdateRequest, *resource.UpdateResponse) {}
func (direct) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}

// change is one call for one instance.
type change struct {
	config map[string]any
	// unchanged is set in a plan whose arguments are those in the state.
	unchanged bool
	// prior decodes the state. It gives nil for a new resource.
	prior   func() any
	private private
	faults  fault.List
}

// report adds faults. Those that name no argument are attached to the one given.
func (c *change) report(faults fault.List, argument string) {
	c.faults = append(c.faults, faults.On(argument)...)
}

// directServer answers for the direct resources, and leaves all else to the framework.
type directServer struct {
	tfprotov6.ProviderServer
	resources map[string]func() servedResource
}

type servedResource struct {
	directResource
	kind    tftypes.Type
	version int64
}

func newDirectServer(ctx context.Context, framework tfprotov6.ProviderServer, factories []func() resource.Resource) directServer {
	server := directServer{framework, map[string]func() servedResource{}}
	for _, factory := range factories {
		if r, isDirect := factory().(directResource); isDirect {
			var metadata resource.MetadataResponse
			r.Metadata(ctx, resource.MetadataRequest{ProviderTypeName: typeName}, &metadata)
			server.resources[metadata.TypeName] = sync.OnceValue(func() servedResource {
				var described resource.SchemaResponse
				r.Schema(ctx, resource.SchemaRequest{}, &described)
				return servedResource{r, described.Schema.Type().TerraformType(ctx), described.Schema.Version}
			})
		}
	}
	return server
}

// ValidateResourceConfig has nothing to add to Terraform's own check against the schema. The rest needs the source.
func (s directServer) ValidateResourceConfig(ctx context.Context, req *tfprotov6.ValidateResourceConfigRequest) (*tfprotov6.ValidateResourceConfigResponse, error) {
	if s.resources[req.TypeName] == nil {
		return s.ProviderServer.ValidateResourceConfig(ctx, req)
	}
	return &tfprotov6.ValidateResourceConfigResponse{}, nil
}

// UpgradeResourceState leaves a state of any other version to the framework, and so to the resource's upgraders.
func (s directServer) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	served := s.resources[req.TypeName]
	if served == nil || req.Version != served().version || req.RawState == nil {
		return s.ProviderServer.UpgradeResourceState(ctx, req)
	}
	state, err := req.RawState.Unmarshal(served().kind)
	if err != nil {
		return nil, fmt.Errorf("the state of a %s does not fit its schema; a later release may have written it: %w", req.TypeName, err)
	}
	encoded, err := tfprotov6.NewDynamicValue(served().kind, state)
	return &tfprotov6.UpgradeResourceStateResponse{UpgradedState: &encoded}, err
}

func (s directServer) ReadResource(ctx context.Context, req *tfprotov6.ReadResourceRequest) (*tfprotov6.ReadResourceResponse, error) {
	served := s.resources[req.TypeName]
	if served == nil {
		return s.ProviderServer.ReadResource(ctx, req)
	}
	c, _, err := served().begin(nil, req.CurrentState, req.Private)
	if err != nil {
		return nil, err
	}
	state, err := served().update(req.CurrentState, served().refresh(c))
	return &tfprotov6.ReadResourceResponse{NewState: state, Private: req.Private, Diagnostics: protocolDiagnostics(c.faults)}, err
}

func (s directServer) PlanResourceChange(ctx context.Context, req *tfprotov6.PlanResourceChangeRequest) (*tfprotov6.PlanResourceChangeResponse, error) {
	served := s.resources[req.TypeName]
	if served == nil {
		return s.ProviderServer.PlanResourceChange(ctx, req)
	}
	resp := &tfprotov6.PlanResourceChangeResponse{PlannedState: req.ProposedNewState, PlannedPrivate: req.PriorPrivate}
	if destroy, err := req.ProposedNewState.IsNull(); destroy || err != nil {
		return resp, err
	}
	c, config, err := served().begin(req.Config, req.PriorState, req.PriorPrivate)
	if err != nil {
		return nil, err
	}
	// Terraform encodes equal values alike. If it ever did not, the only cost would be a needless rendering.
	c.unchanged = len(req.PriorState.MsgPack) > 0 && bytes.Equal(req.PriorState.MsgPack, req.ProposedNewState.MsgPack)
	computed := served().plan(ctx, c)
	if c.unchanged {
		resp.PlannedState, err = served().update(req.PriorState, computed)
	} else {
		resp.PlannedState, err = served().encode(withAttributes(config, computed))
	}
	resp.PlannedPrivate, resp.Diagnostics = []byte(document.EncodeJSON(c.private)), protocolDiagnostics(c.faults)
	return resp, err
}

func (s directServer) ApplyResourceChange(ctx context.Context, req *tfprotov6.ApplyResourceChangeRequest) (*tfprotov6.ApplyResourceChangeResponse, error) {
	served := s.resources[req.TypeName]
	if served == nil {
		return s.ProviderServer.ApplyResourceChange(ctx, req)
	}
	c, _, err := served().begin(req.Config, req.PriorState, req.PlannedPrivate)
	if err != nil {
		return nil, err
	}
	if destroy, _ := req.PlannedState.IsNull(); destroy {
		c.config = nil
	}
	served().apply(ctx, c)
	state := req.PlannedState
	if c.faults.Err() != nil {
		// The stamp is that of the plan, which did not come about.
		state, c.private.Rendered = req.PriorState, nil
	}
	return &tfprotov6.ApplyResourceChangeResponse{
		NewState: state, Private: []byte(document.EncodeJSON(c.private)), Diagnostics: protocolDiagnostics(c.faults),
	}, nil
}

func (r servedResource) begin(encodedConfig, prior *tfprotov6.DynamicValue, encodedPrivate []byte) (c *change, config tftypes.Value, err error) {
	c = &change{prior: func() any {
		state, _ := prior.Unmarshal(r.kind) // UpgradeResourceState has decoded it before.
		return fromTerraform(state)
	}}
	if len(encodedPrivate) > 0 {
		if err := json.Unmarshal(encodedPrivate, &c.private); err != nil {
			return nil, config, fmt.Errorf("the resource's private state is damaged: %w", err)
		}
	}
	if encodedConfig != nil {
		config, err = encodedConfig.Unmarshal(r.kind)
		c.config, _ = fromTerraform(config).(map[string]any)
	}
	return c, config, err
}

// update sets attributes in an encoded state. With none to set, the state is not even decoded.
func (r servedResource) update(state *tfprotov6.DynamicValue, attributes map[string]any) (*tfprotov6.DynamicValue, error) {
	if len(attributes) == 0 {
		return state, nil
	}
	decoded, err := state.Unmarshal(r.kind)
	if err != nil {
		return nil, err
	}
	return r.encode(withAttributes(decoded, attributes))
}

func (r servedResource) encode(state tftypes.Value) (*tfprotov6.DynamicValue, error) {
	encoded, err := tfprotov6.NewDynamicValue(r.kind, state)
	return &encoded, err
}
