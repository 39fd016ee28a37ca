resource "patchbay_feature" "broker" {
  name   = "broker"
  source = "${path.module}/features/mqtt-broker/2.0.0"
}

resource "patchbay_feature" "modbus" {
  name   = "modbus"
  source = "${path.module}/features/modbus-bridge/1.0.0"
}

resource "patchbay_route" "readings" {
  from = patchbay_feature.modbus
  to   = patchbay_feature.broker

  # Needed only where the client wants something else than the ingress returns.
  mapping = { address = "returns.address + '.plant.example.com'" }
}

output "broker_port" {
  value = patchbay_route.readings.returns.port
}
