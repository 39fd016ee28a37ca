package kube

import (
	"context"
	"errors"
	"slices"
	"strconv"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/apimachinery/pkg/util/json"
)

// Manager is the field manager that Patchbay applies as.
const Manager = "patchbay"

// ExistsError is the refusal to create an object over another.
type ExistsError struct{ Object *Object }

func (e ExistsError) Error() string { return e.Object.GetName() + " already exists" }

// Apply sets an object's fields by server-side apply. With force it takes them from other managers.
func (c *Client) Apply(ctx context.Context, in Collection, object *Object, force bool) (*Object, error) {
	var applied *Object
	err := retry(ctx, func() (err error) {
		applied, err = c.applyOnce(ctx, in, object, force)
		return err
	})
	return applied, err
}

func (c *Client) applyOnce(ctx context.Context, in Collection, object *Object, force bool) (*Object, error) {
	body, err := json.Marshal(object.Object)
	if err != nil {
		return nil, err
	}
	request := c.request("PATCH", in).Name(object.GetName()).SetHeader("Content-Type", string(types.ApplyPatchType)).
		Param("fieldManager", Manager).Param("force", strconv.FormatBool(force)).Body(body)
	var applied Object
	if err := send(ctx, request, &applied); err != nil {
		return nil, err
	}
	return &applied, nil
}

// Create applies an object that must not exist yet, and otherwise returns an ExistsError.
//
// A POST would be simpler, but its fields would belong to a manager of another kind, with which every later apply
// would conflict. So this is an apply with a resource version that no object has: the server ignores it on creation,
// and refuses it on an object that somebody made since we looked.
func (c *Client) Create(ctx context.Context, in Collection, object *Object) (*Object, error) {
	name := object.GetName()
	if found, err := c.Get(ctx, in, name); err != nil {
		return nil, err
	} else if found != nil {
		return nil, ExistsError{found}
	}

	guarded := object.DeepCopy()
	guarded.SetResourceVersion("1")
	var created *Object
	answerLost := false
	err := retry(ctx, func() (err error) {
		created, err = c.applyOnce(ctx, in, guarded, false)
		answerLost = answerLost || err != nil && patience(err) > 0 && !apierrors.IsTooManyRequests(err)
		return err
	})
	if !apierrors.IsConflict(err) {
		return created, err
	}
	switch found, getErr := c.Get(ctx, in, name); {
	case found == nil:
		return nil, errors.Join(err, getErr)
	case answerLost && slices.ContainsFunc(found.GetManagedFields(), func(e metav1.ManagedFieldsEntry) bool { return e.Manager == Manager }):
		return found, nil
	default:
		return nil, ExistsError{found}
	}
}

// Remove deletes fields whoever manages them, which an apply cannot do.
func (c *Client) Remove(ctx context.Context, in Collection, name string, fields []Field) error {
	patch := map[string]any{}
	for _, field := range fields {
		if err := unstructured.SetNestedField(patch, nil, field...); err != nil {
			return err
		}
	}
	body, err := json.Marshal(patch)
	if err != nil {
		return err
	}
	return retry(ctx, func() error {
		return send(ctx, c.request("PATCH", in).Name(name).SetHeader("Content-Type", string(types.MergePatchType)).
			Param("fieldManager", Manager).Body(body), nil)
	})
}
