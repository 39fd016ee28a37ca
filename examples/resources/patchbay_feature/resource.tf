variable "admin_password" {
  type      = string
  sensitive = true
}

resource "patchbay_feature" "dashboard" {
  name             = "dashboard"
  source           = "${path.module}/features/dashboard/1.0.0"
  sensitive_inputs = { adminPassword = var.admin_password }

  # Changes the feature without a fork.
  patches = {
    "compose.yaml" = [{ op = "replace", path = "/services/grafana/restart", value = "always" }]
  }
}

# A service that is not deployed here. Its one ingress returns its inputs, and fits any egress.
resource "patchbay_feature" "cloud_broker" {
  name   = "cloud-broker"
  source = "builtin:external-endpoint"
  inputs = { address = "mqtt.example.com", port = 8883 }
}
