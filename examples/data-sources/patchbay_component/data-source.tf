data "patchbay_component" "api" {
  source      = "${path.module}/components"
  library     = ["${path.module}/platform"]
  name        = "api"
  environment = "production"
  strict      = true
}

output "data_plane_objects" {
  value = [
    for i, object in jsondecode(data.patchbay_component.api.objects_json) : "${object.kind}/${object.metadata.name}"
    if data.patchbay_component.api.planes[i] == "dataplane"
  ]
}
