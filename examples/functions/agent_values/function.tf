# For the values of a helm_release.
output "agent_values" {
  value = yamlencode(provider::patchbay::agent_values({
    plane_id   = "us-east"
    server_url = "wss://gateway.example.com:8443/ws"
  }))
}
