terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}

variable "cache_password" {
  type      = string
  default   = "change-me-soon"
  sensitive = true
}

resource "patchbay_feature" "cache" {
  name             = "cache"
  namespace        = "shop"
  source           = "${path.module}/features/valkey/1.0.0"
  sensitive_inputs = { password = var.cache_password }
}

resource "patchbay_feature" "exporter" {
  name      = "exporter"
  namespace = "shop"
  source    = "${path.module}/features/valkey-exporter/1.0.0"
}

resource "patchbay_route" "metrics" {
  from = patchbay_feature.exporter
  to   = patchbay_feature.cache
}

resource "patchbay_architecture" "shop" {
  name     = "shop"
  features = [patchbay_feature.cache, patchbay_feature.exporter]
  routes   = [patchbay_route.metrics]
}
