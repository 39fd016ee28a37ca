resource "patchbay_feature" "all" {
  for_each = { broker = "mqtt-broker/2.0.0", modbus = "modbus-bridge/1.0.0" }
  name     = each.key
  source   = "${path.module}/features/${each.value}"
}

resource "patchbay_route" "readings" {
  from = patchbay_feature.all["modbus"]
  to   = patchbay_feature.all["broker"]
}

data "patchbay_catalog" "plant" {
  name            = "plant"
  features        = values(patchbay_feature.all)
  routes          = [patchbay_route.readings]
  owner           = "group:plant-operations"
  lifecycle_stage = "experimental"

  statuses = {
    broker = { endpoint = "mqtt://broker.example.com:1883" }
  }
}

# terraform output -raw catalog > catalog-info.yaml
output "catalog" {
  value = data.patchbay_catalog.plant.yaml
}
