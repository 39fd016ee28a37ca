package kube

import (
	"context"
	"strconv"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
)

const (
	pageSize     = 50
	mostRestarts = 3
)

// List returns the objects that match a label selector, as they were at one moment.
func (c *Client) List(ctx context.Context, in Collection, selector string) ([]Object, error) {
	for range mostRestarts {
		objects, err := c.list(ctx, in, selector, pageSize)
		if !apierrors.IsResourceExpired(err) && !apierrors.IsGone(err) {
			return objects, err
		}
	}
	// The snapshot keeps expiring before the last page. One unpaged answer needs no token.
	return c.list(ctx, in, selector, 0)
}

func (c *Client) list(ctx context.Context, in Collection, selector string, limit int) ([]Object, error) {
	var objects []Object
	for token := ""; ; {
		var page unstructured.UnstructuredList
		err := retry(ctx, func() error {
			request := c.request("GET", in)
			if limit > 0 {
				request.Param("limit", strconv.Itoa(limit))
			}
			if selector != "" {
				request.Param("labelSelector", selector)
			}
			if token != "" {
				request.Param("continue", token)
			}
			return send(ctx, request, &page)
		})
		if err != nil {
			return nil, err
		}
		objects = append(objects, page.Items...)
		if token = page.GetContinue(); token == "" {
			return objects, nil
		}
	}
}
