module "monitor" {
  source       = "../modules/application"
  application  = "${path.module}/app.yaml"
  params_files = ["${path.module}/app-params.yaml"]
  library      = ["${path.module}/microservices"]
  output_dir   = "${path.module}/rendered"
}

output "files" {
  value = keys(module.monitor.files)
}
