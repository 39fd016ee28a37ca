terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}

data "patchbay_application" "this" {
  source       = var.application
  params_files = var.params_files
  library      = var.library
  environment  = var.environment
}

locals {
  # The data source has warned of each type that the library lacks.
  features = { for name, f in data.patchbay_application.this.features : name => f if f.source != null }
  routes = {
    for name, r in data.patchbay_application.this.routes : name => r
    if contains(keys(local.features), r.from) && contains(keys(local.features), r.to)
  }
}

resource "patchbay_feature" "this" {
  for_each = local.features

  name             = each.key
  source           = each.value.source
  inputs           = each.value.inputs
  sensitive_inputs = try(var.sensitive_inputs[each.key], null)
  secrets          = each.value.secrets
  external_files   = each.value.external_files
  select           = each.value.select
  library          = each.value.library
  environment      = each.value.environment
  namespace        = var.namespace
}

resource "patchbay_route" "this" {
  for_each = local.routes

  from    = patchbay_feature.this[each.value.from]
  egress  = each.value.egress
  to      = patchbay_feature.this[each.value.to]
  ingress = each.value.ingress
}

resource "patchbay_architecture" "this" {
  name       = coalesce(var.name, data.patchbay_application.this.name, "application")
  features   = values(patchbay_feature.this)
  routes     = values(patchbay_route.this)
  output_dir = var.output_dir
  helm_chart = var.helm_chart
}
