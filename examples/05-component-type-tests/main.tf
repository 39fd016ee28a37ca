terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}

variable "component" {
  type    = string
  default = "report"
}

variable "environment" {
  type    = string
  default = "development"
}

data "patchbay_component" "this" {
  source      = "${path.module}/tests/components"
  library     = "${path.module}/scheduled-task.yaml"
  name        = var.component
  environment = var.environment
  strict      = true
}

output "objects" {
  value = { for object in jsondecode(data.patchbay_component.this.objects_json) : object.kind => object }
}
