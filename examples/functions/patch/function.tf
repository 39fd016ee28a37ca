locals {
  values = <<-YAML
    service:
      port: 80 # Clients dial this.
  YAML
}

# service:
#   port: 8080 # Clients dial this.
#   annotations:
#     example.com/public: "yes"
output "values" {
  value = provider::patchbay::patch(local.values, [
    { op = "replace", path = "/service/port", value = 8080 },
    { op = "add", path = "/service/annotations/example.com~1public", value = "yes" },
  ])
}
