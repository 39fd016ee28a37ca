resource "patchbay_agent_certificate" "planes" {
  for_each = toset(["watch", "us-east"])
  plane_id = each.key
}

# With no namespace this is a ClusterObservabilityPlane.
resource "patchbay_plane" "watch" {
  name         = "watch"
  type         = "observability"
  client_ca    = patchbay_agent_certificate.planes["watch"].ca_bundle
  observer_url = "https://observer.example.com"
}

resource "patchbay_plane" "us_east" {
  name                = "us-east"
  type                = "data"
  namespace           = "default"
  client_ca           = patchbay_agent_certificate.planes["us-east"].ca_bundle
  secret_store        = "vault"
  observability_plane = patchbay_plane.watch
  gateway = {
    ingress = {
      external = { https = { host = "apps.example.com", port = 443 } }
    }
  }
}
