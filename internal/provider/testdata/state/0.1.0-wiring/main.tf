terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}

resource "patchbay_plane" "edge" {
  name             = "edge"
  type             = "data"
  register         = false
  client_ca_secret = { name = "agent-ca", namespace = "planes" }
}

resource "patchbay_feature" "store" {
  name     = "store"
  source   = "store"
  select   = "replicaSet"
  inputs   = { port = 6000 }
  provides = ["cache"]
  owner    = "storage"
  info     = { tags = ["état"] }
}

resource "patchbay_feature" "app" {
  name               = "app"
  source             = "app"
  disabled_endpoints = ["spare"]
  patches            = { "compose.yaml" = [{ op = "add", path = "/name", value = "app" }] }
}

resource "patchbay_feature" "vault" {
  name             = "vault"
  source           = "builtin:external-endpoint"
  inputs           = { address = "vault.example.com", port = 8200 }
  sensitive_inputs = { token = "not-a-real-token" }
}

resource "patchbay_feature" "job" {
  name      = "job"
  source    = "job"
  namespace = "batch"
}

resource "patchbay_feature" "api" {
  name        = "api"
  source      = "api.yaml"
  environment = "staging"
  plane       = patchbay_plane.edge
}

resource "patchbay_route" "cache" {
  from      = patchbay_feature.app
  to        = patchbay_feature.store
  mapping   = { target = "variables.prefix + returns.ingressConfig.servicePort" }
  variables = { prefix = "store:" }
}

resource "patchbay_route" "api" {
  from = patchbay_feature.job
  to   = patchbay_feature.api
}

resource "patchbay_route" "vault" {
  from                = patchbay_feature.app
  to                  = patchbay_feature.vault
  mapping             = { target = "variables.user + ':' + returns.token" }
  sensitive_variables = { user = "nobody" }
}

resource "patchbay_architecture" "written" {
  name       = "written"
  features   = [patchbay_feature.app, patchbay_feature.store]
  routes     = [patchbay_route.cache]
  output_dir = "out"
}

resource "patchbay_architecture" "packed" {
  name       = "packed"
  features   = [patchbay_feature.app, patchbay_feature.job, patchbay_feature.api]
  routes     = [patchbay_route.vault, patchbay_route.api]
  helm_chart = { name = "packed", version = "1.0.0" }
}
