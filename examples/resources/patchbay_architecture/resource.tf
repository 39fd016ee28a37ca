resource "patchbay_feature" "all" {
  for_each = { broker = "mqtt-broker/2.0.0", modbus = "modbus-bridge/1.0.0" }
  name     = each.key
  source   = "${path.module}/features/${each.value}"
}

resource "patchbay_route" "readings" {
  from = patchbay_feature.all["modbus"]
  to   = patchbay_feature.all["broker"]
}

resource "patchbay_architecture" "plant" {
  name       = "plant"
  features   = values(patchbay_feature.all)
  routes     = [patchbay_route.readings]
  output_dir = "${path.module}/rendered"
}

output "bridge" {
  value = patchbay_architecture.plant.files["modbus/docker/compose.yaml"]
}
