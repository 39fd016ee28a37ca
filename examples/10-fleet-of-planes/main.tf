terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}

variable "kubeconfig" {
  description = "A kubeconfig file for the control plane's cluster. Without one the planes are only rendered."
  type        = string
  default     = null
}

variable "gateway_url" {
  description = "Where agents reach the Cluster Gateway."
  type        = string
  default     = "wss://gateway.example.com:8443/ws"
}

provider "patchbay" {
  kubernetes = var.kubeconfig == null ? null : { config_path = var.kubeconfig }
}

locals {
  register = var.kubeconfig != null
  regions  = toset(["eu-west", "us-east"])
  planes   = merge(patchbay_plane.data, { ci = patchbay_plane.ci, watch = patchbay_plane.watch })
}

resource "patchbay_agent_certificate" "agents" {
  for_each = setunion(local.regions, ["ci", "watch"])
  plane_id = each.key
}

resource "patchbay_plane" "watch" {
  name         = "watch"
  type         = "observability"
  register     = local.register
  client_ca    = patchbay_agent_certificate.agents["watch"].ca_bundle
  observer_url = "https://observer.example.com"
}

resource "patchbay_plane" "ci" {
  name                = "ci"
  type                = "workflow"
  register            = local.register
  client_ca           = patchbay_agent_certificate.agents["ci"].ca_bundle
  secret_store        = "default"
  observability_plane = patchbay_plane.watch
}

resource "patchbay_plane" "data" {
  for_each            = local.regions
  name                = each.key
  type                = "data"
  register            = local.register
  client_ca           = patchbay_agent_certificate.agents[each.key].ca_bundle
  secret_store        = "default"
  observability_plane = patchbay_plane.watch
  gateway = {
    ingress = {
      external = { https = { host = "${each.key}.apps.example.com", port = 443 } }
    }
  }
}

output "manifests" {
  description = "The plane resources, for the control plane."
  value       = join("---\n", [for plane in local.planes : plane.manifest])
}

output "agent_values" {
  description = "The Helm values for each plane's own cluster."
  value = { for name, plane in local.planes : name => provider::patchbay::agent_values({
    plane_id           = plane.plane_id
    server_url         = var.gateway_url
    client_secret_name = "agent-identity"
  }) }
}

output "agent_secrets" {
  description = "The content of the Secret agent-identity in each plane's own cluster. No CA's key leaves the state."
  sensitive   = true
  value = { for name, agent in patchbay_agent_certificate.agents : name => {
    "tls.crt" = agent.certificate
    "tls.key" = agent.private_key
  } }
}
