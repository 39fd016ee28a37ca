package provider

import (
	"context"
	"fmt"
	"time"

	datatimeouts "github.com/hashicorp/terraform-plugin-framework-timeouts/datasource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	dataschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
)

// clusterTimeout is the default for one operation on a cluster. It covers a few passes of a controller.
const clusterTimeout = 5 * time.Minute

const timeoutsDescription = "How long to keep trying and waiting."

func timeoutDescription(operation string, otherwise time.Duration) string {
	return fmt.Sprintf("The limit for a %s, such as `90s` or `1h`. Defaults to `%s`.", operation, otherwise)
}

// resourceTimeouts is the attribute timeouts for the operations that have a default.
func resourceTimeouts(ctx context.Context, defaults map[string]time.Duration) schema.Attribute {
	has := func(operation string) bool { return defaults[operation] > 0 }
	options := timeouts.Opts{Create: has("create"), Read: has("read"), Update: has("update"), Delete: has("delete")}
	attribute, _ := timeouts.Attributes(ctx, options).(schema.SingleNestedAttribute)
	attribute.MarkdownDescription = timeoutsDescription
	for operation, nested := range attribute.Attributes {
		limit, _ := nested.(schema.StringAttribute)
		limit.MarkdownDescription = timeoutDescription(operation, defaults[operation])
		attribute.Attributes[operation] = limit
	}
	return attribute
}

func dataSourceTimeouts(ctx context.Context, otherwise time.Duration) dataschema.Attribute {
	attribute, _ := datatimeouts.Attributes(ctx).(dataschema.SingleNestedAttribute)
	limit, _ := attribute.Attributes["read"].(dataschema.StringAttribute)
	attribute.MarkdownDescription, limit.MarkdownDescription = timeoutsDescription, timeoutDescription("read", otherwise)
	attribute.Attributes["read"] = limit
	return attribute
}

// withTimeout limits a context by one of the methods of a timeouts value.
func withTimeout(ctx context.Context, limit func(context.Context, time.Duration) (time.Duration, diag.Diagnostics),
	otherwise time.Duration, diagnostics *diag.Diagnostics,
) (context.Context, context.CancelFunc) {
	duration, problems := limit(ctx, otherwise)
	diagnostics.Append(problems...)
	return context.WithTimeout(ctx, duration)
}
