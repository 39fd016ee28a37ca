# This is hashicorp/helm, version 3.
provider "helm" {
  kubernetes = { config_path = "~/.kube/config" }
}

resource "helm_release" "all" {
  for_each = { cache = patchbay_feature.cache, exporter = patchbay_feature.exporter }

  name             = each.value.name
  namespace        = each.value.namespace
  create_namespace = true
  repository       = each.value.chart.repository
  chart            = each.value.chart.chart
  version          = each.value.chart.version
  description      = each.value.chart.digest # So that an edited chart is an upgrade, even at the same version.

  # A values file that holds a secret is in sensitive_files, and any other is in files.
  values = [try(
    patchbay_architecture.shop.files[each.value.chart.values_file],
    patchbay_architecture.shop.sensitive_files[each.value.chart.values_file],
  )]
}
