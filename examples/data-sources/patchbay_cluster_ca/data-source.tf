# The server CA, from the provider's cluster.
data "patchbay_cluster_ca" "gateway" {
  role = "gateway"
}

# The client CA of each remote cluster.
data "patchbay_cluster_ca" "agents" {
  for_each   = toset(["us-east", "eu-west"])
  role       = "agent"
  plane_type = "data"
  kubernetes = {
    config_path    = "${path.module}/kubeconfig"
    config_context = each.key
  }
}
