# The broker belongs to another state. This reads its source, with the inputs that it has there.
data "patchbay_ingress" "broker" {
  name   = "broker"
  source = "${path.module}/features/mqtt-broker/2.0.0"
  inputs = { "Service Port" = 1884 }
}

resource "patchbay_feature" "modbus" {
  name   = "modbus"
  source = "${path.module}/features/modbus-bridge/1.0.0"
}

resource "patchbay_route" "readings" {
  from = patchbay_feature.modbus
  to   = data.patchbay_ingress.broker
}
