terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}

variable "broker_port" {
  type    = number
  default = 1883
}

variable "admin_password" {
  type      = string
  default   = "change$me-soon"
  sensitive = true
}

resource "patchbay_feature" "broker" {
  name   = "broker"
  source = "${path.module}/features/mqtt-broker/2.0.0"
  inputs = { "Service Port" = var.broker_port }
}

resource "patchbay_feature" "modbus" {
  name   = "modbus"
  source = "${path.module}/features/modbus-bridge/1.0.0"
}

resource "patchbay_feature" "dashboard" {
  name             = "dashboard"
  source           = "${path.module}/features/dashboard/1.0.0"
  sensitive_inputs = { adminPassword = var.admin_password }
}

resource "patchbay_route" "readings" {
  from = patchbay_feature.modbus
  to   = patchbay_feature.broker
}

resource "patchbay_route" "charts" {
  from = patchbay_feature.dashboard
  to   = patchbay_feature.broker
}

# A route without "from" comes from outside. This one publishes the dashboard's port.
resource "patchbay_route" "browser" {
  to        = patchbay_feature.dashboard
  variables = { hostPort = 3000 }
}

resource "patchbay_architecture" "plant" {
  name       = "plant"
  features   = [patchbay_feature.broker, patchbay_feature.modbus, patchbay_feature.dashboard]
  routes     = [patchbay_route.readings, patchbay_route.charts, patchbay_route.browser]
  output_dir = "${path.module}/rendered"
}

output "broker" {
  value = patchbay_route.readings.returns
}
