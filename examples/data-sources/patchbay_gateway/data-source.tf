variable "gateway_url" {
  description = "Such as wss://gateway.example.com:8443/ws."
  type        = string
}

data "patchbay_cluster_ca" "gateway" {
  role = "gateway"
}

resource "patchbay_agent_certificate" "edge" {
  plane_id = "edge"
}

resource "patchbay_plane" "edge" {
  name      = "edge"
  type      = "data"
  client_ca = patchbay_agent_certificate.edge.ca_bundle
}

check "agent_can_connect" {
  data "patchbay_gateway" "edge" {
    url                = var.gateway_url
    server_ca          = data.patchbay_cluster_ca.gateway.pem
    client_certificate = patchbay_agent_certificate.edge.certificate
    client_key         = patchbay_agent_certificate.edge.private_key
    plane_type         = patchbay_plane.edge.type
    plane_id           = patchbay_plane.edge.plane_id
  }

  assert {
    condition     = data.patchbay_gateway.edge.ok
    error_message = data.patchbay_gateway.edge.problem
  }
}
