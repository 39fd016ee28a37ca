terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}

variable "control_plane_kubeconfig" {
  description = "A kubeconfig file whose current context is the control plane's cluster."
  type        = string
}

variable "data_plane_kubeconfig" {
  description = "A kubeconfig file whose current context is the cluster that joins."
  type        = string
}

variable "gateway_url" {
  description = "Where agents reach the Cluster Gateway, such as wss://gateway.example.com:8443/ws."
  type        = string
}

locals {
  plane_id = "us-east"
}

provider "patchbay" {
  kubernetes = { config_path = var.control_plane_kubeconfig }
}

data "patchbay_cluster_ca" "gateway" {
  role = "gateway"
}

data "patchbay_cluster_ca" "agent" {
  role       = "agent"
  kubernetes = { config_path = var.data_plane_kubeconfig }
}

resource "patchbay_plane" "us_east" {
  name         = local.plane_id
  type         = "data"
  client_ca    = data.patchbay_cluster_ca.agent.pem
  server_ca    = data.patchbay_cluster_ca.gateway.pem
  secret_store = "default"
  gateway = {
    ingress = {
      external = { https = { host = "apps.example.com", port = 443 } }
    }
  }
}

data "patchbay_gateway" "public" {
  url       = var.gateway_url
  server_ca = data.patchbay_cluster_ca.gateway.pem
}

check "gateway" {
  assert {
    condition     = data.patchbay_gateway.public.ok
    error_message = data.patchbay_gateway.public.problem
  }
}

data "patchbay_planes" "joined" {
  plane_id = patchbay_plane.us_east.plane_id
  wait_for = [patchbay_plane.us_east.id]
}

output "server_ca" {
  value = data.patchbay_cluster_ca.gateway.pem
}

output "agent_values" {
  value = yamlencode(provider::patchbay::agent_values({ plane_id = local.plane_id, server_url = var.gateway_url }))
}

output "agents" {
  value = data.patchbay_planes.joined.planes[0].connected_agents
}
