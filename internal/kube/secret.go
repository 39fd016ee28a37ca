package kube

import (
	"context"
	"encoding/base64"
	"fmt"

	"k8s.io/apimachinery/pkg/runtime/schema"
)

// SecretValue returns one value of a Secret. It is empty if the key is missing, and exists is false if the Secret is.
func (c *Client) SecretValue(ctx context.Context, namespace, name, key string) (value string, exists bool, err error) {
	secret, err := c.Get(ctx, Collection{schema.GroupVersionResource{Version: "v1", Resource: "secrets"}, namespace}, name)
	if secret == nil {
		return "", false, err
	}
	raw, err := base64.StdEncoding.DecodeString(Field{"data", key}.Text(secret.Object))
	if err != nil {
		return "", true, fmt.Errorf("key %s: %w", key, err)
	}
	return string(raw), true, nil
}
