package kube

import (
	"context"
	"slices"
	"strings"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime/schema"
)

// Kinds lists the kinds that the cluster serves in an API version. It asks each time, since CRDs come and go in a run.
func (c *Client) Kinds(ctx context.Context, version schema.GroupVersion) ([]string, error) {
	var list metav1.APIResourceList
	if err := c.read(ctx, apiPath(version), &list); err != nil {
		return nil, c.unlessAbsent(ctx, err)
	}
	var kinds []string
	for _, resource := range list.APIResources {
		if !strings.Contains(resource.Name, "/") {
			kinds = append(kinds, resource.Kind)
		}
	}
	return kinds, nil
}

// Schema is as much of an OpenAPI schema as tells the shapes of a resource apart.
type Schema struct {
	Type       string             `json:"type"`
	Properties map[string]*Schema `json:"properties"`
}

// At returns the schema of a field, or nil if it is not declared. The receiver may be nil.
func (s *Schema) At(field Field) *Schema {
	for _, key := range field {
		if s == nil {
			break
		}
		s = s.Properties[key]
	}
	return s
}

// Schema returns the schema of a custom resource, or nil if the cluster does not show it.
func (c *Client) Schema(ctx context.Context, resource schema.GroupVersionResource, kind string) (*Schema, error) {
	c.mu.Lock()
	found := c.schemas[resource]
	c.mu.Unlock()
	if found != nil {
		return found, nil
	}
	// The CRD is small and never stale, but few users may read it. The OpenAPI document is open to all.
	found, err := c.schemaFromCRD(ctx, resource)
	if apierrors.IsForbidden(err) || apierrors.IsNotFound(err) {
		found, err = c.schemaFromOpenAPI(ctx, resource.GroupVersion(), kind)
	}
	if err != nil && !apierrors.IsForbidden(err) && !apierrors.IsNotFound(err) {
		return nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.schemas[resource] = found
	return found, nil
}

func (c *Client) schemaFromCRD(ctx context.Context, resource schema.GroupVersionResource) (*Schema, error) {
	var crd struct {
		Spec struct {
			Versions []struct {
				Name   string             `json:"name"`
				Schema map[string]*Schema `json:"schema"`
			} `json:"versions"`
		} `json:"spec"`
	}
	if err := c.read(ctx, "/apis/apiextensions.k8s.io/v1/customresourcedefinitions/"+resource.GroupResource().String(), &crd); err != nil {
		return nil, err
	}
	for _, version := range crd.Spec.Versions {
		if version.Name == resource.Version {
			return version.Schema["openAPIV3Schema"], nil
		}
	}
	return nil, nil
}

func (c *Client) schemaFromOpenAPI(ctx context.Context, version schema.GroupVersion, kind string) (*Schema, error) {
	var document struct {
		Components struct {
			Schemas map[string]*Schema `json:"schemas"`
		} `json:"components"`
	}
	if err := c.read(ctx, "/openapi/v3"+apiPath(version), &document); err != nil {
		return nil, err
	}
	name := strings.Split(version.Group, ".")
	slices.Reverse(name)
	return document.Components.Schemas[strings.Join(append(name, version.Version, kind), ".")], nil
}
