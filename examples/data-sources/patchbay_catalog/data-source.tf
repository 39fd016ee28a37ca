data "patchbay_catalog" "plant" {
  name            = "plant"
  features        = [patchbay_feature.broker, patchbay_feature.modbus]
  routes          = [patchbay_route.readings]
  owner           = "group:plant-operations"
  lifecycle_stage = "experimental"

  statuses = {
    broker = { endpoint = "mqtt://broker.example.com:1883" }
  }
}

resource "local_file" "catalog" {
  filename = "${path.module}/catalog-info.yaml"
  content  = data.patchbay_catalog.plant.yaml
}
