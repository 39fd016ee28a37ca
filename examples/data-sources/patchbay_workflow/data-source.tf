# A WorkflowRun that is in the files.
data "patchbay_workflow" "nightly" {
  source = "${path.module}/workflows"
  run    = "nightly"
}

# A workflow with parameters from Terraform.
data "patchbay_workflow" "build" {
  source     = "${path.module}/workflows"
  workflow   = "docker"
  parameters = { repository = { url = "https://git.example.com/shop/api.git" } }
}

output "arguments" {
  value = jsondecode(data.patchbay_workflow.build.objects_json)[0].spec.arguments.parameters
}
