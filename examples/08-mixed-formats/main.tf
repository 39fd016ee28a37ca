terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}

variable "database_port" {
  type    = number
  default = 5432
}

# A UCS microservice.
resource "patchbay_feature" "reporter" {
  name   = "reporter"
  source = "${path.module}/features/reporter"
}

# An OpenChoreo Component.
resource "patchbay_feature" "orders" {
  name   = "orders"
  source = "${path.module}/features/orders.yaml"
}

# A Pratexo feature with a Helm chart.
resource "patchbay_feature" "database" {
  name      = "database"
  source    = "${path.module}/features/postgres/1.0.0"
  namespace = "data"
  inputs    = { port = var.database_port }
  provides  = ["orders-db"] # The name under which the Component depends on it.
}

resource "patchbay_feature" "mail" {
  name   = "mail"
  source = "builtin:external-endpoint"
  inputs = { address = "smtp.example.com", port = 587 }
}

locals {
  # The chart returns its host under a name of its own. Its clients want the common one.
  database_mapping = { address = "returns.ingressConfig.serviceHost" }
}

resource "patchbay_route" "orders_database" {
  from    = patchbay_feature.orders
  to      = patchbay_feature.database
  mapping = local.database_mapping
}

resource "patchbay_route" "reporter_database" {
  from    = patchbay_feature.reporter
  egress  = "database"
  to      = patchbay_feature.database
  mapping = local.database_mapping
}

resource "patchbay_route" "reporter_orders" {
  from   = patchbay_feature.reporter
  egress = "orders"
  to     = patchbay_feature.orders
}

resource "patchbay_route" "reporter_mail" {
  from   = patchbay_feature.reporter
  egress = "mail"
  to     = patchbay_feature.mail
}

resource "patchbay_architecture" "shop" {
  name     = "shop"
  features = [patchbay_feature.reporter, patchbay_feature.orders, patchbay_feature.database, patchbay_feature.mail]
  routes = [
    patchbay_route.orders_database, patchbay_route.reporter_database,
    patchbay_route.reporter_orders, patchbay_route.reporter_mail,
  ]
  output_dir = "${path.module}/rendered"
}

output "diagram" {
  value = patchbay_architecture.shop.diagram
}
