terraform {
  required_providers {
    patchbay = { source = "patchbay/patchbay" }
  }
}

# Every argument is optional. Features, routes and architectures need no cluster.
provider "patchbay" {
  helm = {
    kube_version = "1.33.0"
  }
}
