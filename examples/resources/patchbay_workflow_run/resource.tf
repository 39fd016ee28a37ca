resource "patchbay_workflow_run" "image" {
  name     = "greeter-v1-4-0"
  workflow = "docker"
  parameters = {
    repository = {
      url      = "https://git.example.com/greeter.git"
      revision = { branch = "release-1.4" }
    }
  }
  wait     = true
  timeouts = { create = "20m" }
}
