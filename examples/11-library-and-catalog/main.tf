terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}

data "patchbay_library" "shared" {
  paths = ["${path.module}/features"]

  overrides = [
    { regex = "^cache", owner = "group:storage" },
    { id = "cache-exporter", owner = "group:observability", info = { homepage = "https://wiki.example.com/exporter" } },
  ]
}

# The newest version of everything in the library.
resource "patchbay_feature" "all" {
  for_each = data.patchbay_library.shared.features

  name   = each.key
  source = each.value.source
  owner  = each.value.owner
  info   = each.value.info
}

locals {
  # The library knows what the exporter can dial.
  watched = one(data.patchbay_library.shared.features["cache-exporter"].egresses["cache"].fits)
}

resource "patchbay_route" "statistics" {
  from    = patchbay_feature.all["cache-exporter"]
  to      = patchbay_feature.all[local.watched.feature]
  ingress = local.watched.ingress
}

resource "patchbay_route" "scrape" {
  to = patchbay_feature.all["cache-exporter"]
}

resource "patchbay_architecture" "caching" {
  name     = "caching"
  features = values(patchbay_feature.all)
  routes   = [patchbay_route.statistics, patchbay_route.scrape]
}

data "patchbay_catalog" "caching" {
  name     = "caching"
  features = values(patchbay_feature.all)
  routes   = [patchbay_route.statistics, patchbay_route.scrape]
  owner    = "group:platform"

  # In real use, this is the status of a live Kubernetes object.
  statuses = {
    cache-exporter = { endpoint = { url = "http://cache.example.com:9121/metrics", title = "Metrics" } }
  }
}

output "versions" {
  value = { for id, entry in data.patchbay_library.shared.features : id => concat([entry.version], entry.other_versions[*].version) }
}

output "diagram" {
  value = patchbay_architecture.caching.diagram
}

output "catalog" {
  value = data.patchbay_catalog.caching.yaml
}
