data "patchbay_planes" "data" {
  type     = "data"
  wait_for = ["default/us-east"]
  timeouts = { read = "3m" }
}

output "without_an_agent" {
  value = [for plane in data.patchbay_planes.data.planes : plane.id if !plane.connected]
}
