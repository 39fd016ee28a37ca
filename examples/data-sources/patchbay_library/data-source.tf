data "patchbay_library" "all" {
  # A feature in ./features replaces the vendor's of the same id and version.
  paths   = ["${path.module}/vendor", "${path.module}/features"]
  exclude = ["*-test"]

  overrides = [
    { regex = "^ucf\\.", owner = "group:vision" },
    { id = "legacy-broker", disabled = true },
  ]
}

resource "patchbay_feature" "broker" {
  name   = "broker"
  source = data.patchbay_library.all.features["mosquitto-docker"].source
  owner  = data.patchbay_library.all.features["mosquitto-docker"].owner
}
