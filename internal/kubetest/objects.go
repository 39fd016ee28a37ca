package kubetest

import (
	"strings"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/dynamic"
	"sigs.k8s.io/yaml"
)

// Object is a Kubernetes object, or a part of one.
type Object = map[string]any

// Outsider is the field manager of all that a test writes.
const Outsider = "kubectl-by-hand"

func (c *Cluster) collection(version schema.GroupVersion, kind, namespace string) dynamic.ResourceInterface {
	return c.direct.Resource(version.WithResource(strings.ToLower(kind) + "s")).Namespace(namespace)
}

// locate takes an OpenChoreo object as "Kind/name" or "Kind/namespace/name".
func (c *Cluster) locate(id string) (collection dynamic.ResourceInterface, name string) {
	parts := strings.Split(id, "/")
	return c.collection(openChoreo, parts[0], strings.Join(parts[1:len(parts)-1], "")), parts[len(parts)-1]
}

// Get returns an OpenChoreo object, or nil if there is none.
func (c *Cluster) Get(id string) Object {
	c.t.Helper()
	collection, name := c.locate(id)
	object, err := collection.Get(c.t.Context(), name, metav1.GetOptions{})
	if apierrors.IsNotFound(err) {
		return nil
	}
	must(c.t, err)
	return object.Object
}

// List returns the objects of an OpenChoreo kind in every namespace.
func (c *Cluster) List(kind string) []unstructured.Unstructured {
	c.t.Helper()
	list, err := c.collection(openChoreo, kind, "").List(c.t.Context(), metav1.ListOptions{})
	must(c.t, err)
	return list.Items
}

// Create creates an object from YAML. A field that its CRD lacks fails the test.
func (c *Cluster) Create(manifest string) {
	c.t.Helper()
	var object unstructured.Unstructured
	must(c.t, yaml.Unmarshal([]byte(manifest), &object))
	_, err := c.collection(object.GroupVersionKind().GroupVersion(), object.GetKind(), object.GetNamespace()).
		Create(c.t.Context(), &object, metav1.CreateOptions{FieldManager: Outsider, FieldValidation: metav1.FieldValidationStrict})
	must(c.t, err)
}

// Patch merges YAML into an OpenChoreo object. A patch that starts with "status:" goes to that subresource.
func (c *Cluster) Patch(id, patch string) {
	c.t.Helper()
	body, err := yaml.YAMLToJSON([]byte(patch))
	must(c.t, err)
	var subresource []string
	if strings.HasPrefix(patch, "status:") {
		subresource = []string{"status"}
	}
	collection, name := c.locate(id)
	_, err = collection.Patch(c.t.Context(), name, types.MergePatchType, body, metav1.PatchOptions{FieldManager: Outsider}, subresource...)
	must(c.t, err)
}

// Delete deletes an OpenChoreo object, and does not wait for its finalizers.
func (c *Cluster) Delete(id string) {
	c.t.Helper()
	collection, name := c.locate(id)
	must(c.t, collection.Delete(c.t.Context(), name, metav1.DeleteOptions{}))
}
