package kube

import (
	"context"
	"errors"
	"fmt"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// HeldError says that a deleted object was still there when time ran out.
type HeldError struct{ Object *Object }

func (e HeldError) Error() string {
	return fmt.Sprintf("it is still held by its finalizers (%s)", fault.Choices(e.Object.GetFinalizers()))
}

// Delete deletes an object, if it exists, and waits until its finalizers have let it go.
func (c *Client) Delete(ctx context.Context, in Collection, name string) error {
	if err := retry(ctx, func() error { return send(ctx, c.request("DELETE", in).Name(name), nil) }); err != nil {
		return c.unlessAbsent(ctx, err)
	}
	var held *Object
	err := Wait(ctx, func() (bool, error) {
		object, err := c.Get(ctx, in, name)
		// An object that is not being deleted is a new one of the same name.
		if object == nil || object.GetDeletionTimestamp() == nil {
			return true, err
		}
		held = object
		return false, nil
	})
	if held != nil && errors.Is(err, context.DeadlineExceeded) {
		return HeldError{held}
	}
	return err
}
