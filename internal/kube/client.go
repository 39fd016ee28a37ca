package kube

import (
	"context"
	"fmt"
	"net/http"
	"sync"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"k8s.io/apimachinery/pkg/util/json"
	"k8s.io/client-go/dynamic"
	"k8s.io/client-go/rest"
)

// Object is any Kubernetes object.
type Object = unstructured.Unstructured

// Collection is the objects of one resource in one namespace. With no namespace it is a cluster-scoped resource or,
// for List, every namespace.
type Collection struct {
	schema.GroupVersionResource
	Namespace string
}

// Client talks to one cluster. It is safe for concurrent use.
type Client struct {
	rest *rest.RESTClient
	host string

	mu      sync.Mutex
	schemas map[schema.GroupVersionResource]*Schema
}

// Connect reads the settings and the files that they name. It sends nothing.
func Connect(settings Settings) (*Client, error) {
	config, err := settings.restConfig()
	if err != nil {
		return nil, err
	}
	config = dynamic.ConfigFor(config)
	// An environment variable can make client-go ask for CBOR, and send reads JSON.
	config.AcceptContentTypes = "application/json"
	config.Wrap(func(next http.RoundTripper) http.RoundTripper { return retryAfterReader{next} })
	config.UserAgent = "terraform-provider-patchbay"
	// Terraform's parallelism bounds the load, and the server answers 429 when it wants less.
	config.QPS = -1
	client, err := rest.UnversionedRESTClientFor(config)
	if err != nil {
		return nil, invalid("%v. Certificates and keys must be PEM text: neither base64 nor the name of a file.", err)
	}
	return &Client{rest: client, host: config.Host, schemas: map[schema.GroupVersionResource]*Schema{}}, nil
}

// Host is the address of the API server.
func (c *Client) Host() string { return c.host }

func apiPath(version schema.GroupVersion) string {
	if version.Group == "" {
		return "/api/" + version.Version
	}
	return "/apis/" + version.String()
}

func (c *Client) request(verb string, in Collection) *rest.Request {
	return c.rest.Verb(verb).AbsPath(apiPath(in.GroupVersion())).NamespaceIfScoped(in.Namespace, in.Namespace != "").Resource(in.Resource)
}

// send makes one attempt, and decodes the answer into result unless that is nil.
func send(ctx context.Context, request *rest.Request, result any) error {
	ctx, cancel := context.WithTimeout(ctx, attemptTimeout)
	defer cancel()
	var retryAfter int32
	answer := request.MaxRetries(0).Do(context.WithValue(ctx, retryAfterKey{}, &retryAfter))
	if err := answer.Error(); err != nil || result == nil {
		return withRetryAfter(err, retryAfter)
	}
	body, err := answer.Raw()
	if err != nil {
		return err
	}
	if err := json.Unmarshal(body, result); err != nil {
		return fmt.Errorf("the answer is not that of a Kubernetes API server: %w", err)
	}
	return nil
}

// read gets a path that is not an object's.
func (c *Client) read(ctx context.Context, path string, result any) error {
	return retry(ctx, func() error { return send(ctx, c.rest.Get().AbsPath(path), result) })
}

// Get returns an object, or nil if there is none.
func (c *Client) Get(ctx context.Context, in Collection, name string) (*Object, error) {
	var object Object
	err := retry(ctx, func() error { return send(ctx, c.request("GET", in).Name(name), &object) })
	if err != nil {
		return nil, c.unlessAbsent(ctx, err)
	}
	return &object, nil
}

// unlessAbsent returns nil if err proves that something does not exist. A bare 404 is the answer for a resource with
// no CRD, but also that of any web server, and a wrong host must not pass for a cluster that has lost its objects.
func (c *Client) unlessAbsent(ctx context.Context, err error) error {
	if !apierrors.IsNotFound(err) {
		return err
	}
	if apierrors.IsUnexpectedServerError(err) {
		if err := c.read(ctx, "/version", &struct{}{}); err != nil {
			return fmt.Errorf("it does not answer like a Kubernetes API server: %w", err)
		}
	}
	return nil
}
