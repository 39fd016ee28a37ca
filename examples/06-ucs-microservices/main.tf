terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}

variable "greeter_port" {
  type    = number
  default = 5678
}

resource "patchbay_feature" "greeter" {
  name   = "greeter"
  source = "${path.module}/microservices/greeter"
  inputs = {
    port     = var.greeter_port
    greeting = "Good morning"
    replicas = 2 # Every microservice takes this, without declaring it.
  }
}

resource "patchbay_feature" "gateway" {
  name   = "gateway"
  source = "${path.module}/microservices/gateway"
}

resource "patchbay_route" "upstream" {
  from = patchbay_feature.gateway
  to   = patchbay_feature.greeter
}

resource "patchbay_architecture" "hello" {
  name       = "hello"
  features   = [patchbay_feature.greeter, patchbay_feature.gateway]
  routes     = [patchbay_route.upstream]
  output_dir = "${path.module}/rendered"
  helm_chart = { name = "hello", version = "1.0.0" }
}

output "upstream" {
  value = patchbay_route.upstream.returns
}

output "gateway_compliance" {
  value = patchbay_feature.gateway.compliance[*].message
}
