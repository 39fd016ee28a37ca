resource "patchbay_agent_certificate" "edge" {
  plane_id     = "edge"
  validity     = "90d"
  renew_before = "30d"
}

resource "patchbay_plane" "edge" {
  name      = patchbay_agent_certificate.edge.plane_id
  type      = "data"
  client_ca = patchbay_agent_certificate.edge.ca_bundle
}
