terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}

variable "database_port" {
  type    = number
  default = 5432
}

resource "patchbay_feature" "orders" {
  name   = "orders"
  source = "${path.module}/features/postgres/1.0.0"
  inputs = { port = var.database_port }
}

resource "patchbay_feature" "console" {
  name   = "console"
  source = "${path.module}/features/adminer/1.0.0"
}

resource "patchbay_route" "sql" {
  from = patchbay_feature.console
  to   = patchbay_feature.orders
}

resource "patchbay_architecture" "shop" {
  name       = "shop"
  features   = [patchbay_feature.orders, patchbay_feature.console]
  routes     = [patchbay_route.sql]
  output_dir = "${path.module}/rendered"
}

output "database" {
  value = patchbay_route.sql.returns.ingressConfig
}
