terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}

# The keys in this state were made for it, and nothing trusts them. It is in the overlap after one rotation, and the
# durations keep anything from falling due.
resource "patchbay_agent_certificate" "edge" {
  plane_id        = "edge"
  validity        = "36000d"
  renew_before    = "1d"
  ca_validity     = "36500d"
  ca_renew_before = "1d"
  rotate_trigger  = "second"
}

resource "patchbay_plane" "watch" {
  name             = "watch"
  type             = "observability"
  register         = false
  client_ca_secret = { name = "watch-ca", namespace = "certs" }
  observer_url     = "https://observer.example.com"
}

resource "patchbay_plane" "edge" {
  name                = "edge"
  type                = "data"
  namespace           = "team"
  register            = false
  client_ca           = patchbay_agent_certificate.edge.ca_bundle
  secret_store        = "vault"
  observability_plane = patchbay_plane.watch
  labels              = { tier = "gold" }
  annotations         = { note = "yes" }
  timeouts            = { delete = "10m" }
  gateway = {
    ingress = { external = { https = { host = "apps.example.com", port = 443, listener_name = "web" } } }
  }
}

# A run that has ended needs no cluster to plan.
resource "patchbay_workflow_run" "build" {
  name       = "build-1"
  workflow   = "docker"
  parameters = { build = 7, tags = ["01"] }
  wait       = true
}
