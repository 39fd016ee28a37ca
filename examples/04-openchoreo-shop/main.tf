terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}

variable "database_port" {
  type    = number
  default = 5432
}

variable "database_password" {
  type      = string
  sensitive = true
  default   = "only-for-this-example"
}

resource "patchbay_feature" "web" {
  name        = "web"
  source      = "${path.module}/components/web.yaml"
  library     = "${path.module}/platform"
  environment = "production"
  inputs      = { replicas = 3 }
}

resource "patchbay_feature" "api" {
  name        = "api"
  source      = "${path.module}/components/api.yaml"
  library     = "${path.module}/platform"
  environment = "production"
}

resource "patchbay_feature" "db" {
  name             = "db"
  source           = "${path.module}/features/postgres/1.0.0"
  namespace        = "data"
  inputs           = { port = var.database_port }
  sensitive_inputs = { password = var.database_password }
}

resource "patchbay_route" "shoppers" {
  to = patchbay_feature.web
}

resource "patchbay_route" "web_to_api" {
  from = patchbay_feature.web
  to   = patchbay_feature.api
}

resource "patchbay_route" "api_to_db" {
  from    = patchbay_feature.api
  to      = patchbay_feature.db
  mapping = { password = "returns.ingressConfig.password" }
}

resource "patchbay_architecture" "shop" {
  name       = "shop"
  features   = [patchbay_feature.web, patchbay_feature.api, patchbay_feature.db]
  routes     = [patchbay_route.shoppers, patchbay_route.web_to_api, patchbay_route.api_to_db]
  output_dir = "${path.module}/rendered"
}

locals {
  # The API's Deployment holds the password, so it is read from its masked twin.
  readable_files = merge(patchbay_architecture.shop.files, patchbay_architecture.shop.redacted_files)
}

output "environment_variables" {
  value = {
    for path, text in local.readable_files : split("/", path)[0] => {
      for variable in yamldecode(text).spec.template.spec.containers[0].env : variable.name => variable.value
    } if strcontains(path, "/manifests/deployment-")
  }
}
