data "patchbay_application" "shop" {
  source       = "${path.module}/app.yaml"
  params_files = ["${path.module}/app-params.yaml"]
  library      = ["${path.module}/microservices"]
}

resource "patchbay_feature" "shop" {
  for_each = data.patchbay_application.shop.features

  name           = each.key
  source         = each.value.source
  inputs         = each.value.inputs
  secrets        = each.value.secrets
  external_files = each.value.external_files
}

resource "patchbay_route" "shop" {
  for_each = data.patchbay_application.shop.routes

  from    = patchbay_feature.shop[each.value.from]
  egress  = each.value.egress
  to      = patchbay_feature.shop[each.value.to]
  ingress = each.value.ingress
}
