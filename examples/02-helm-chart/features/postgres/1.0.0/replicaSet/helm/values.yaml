# What this feature changes in the chart's own values.
database: orders
