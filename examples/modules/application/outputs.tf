output "files" {
  description = "The rendered files that hold no secret, by path."
  value       = patchbay_architecture.this.files
}

output "sensitive_files" {
  description = "The rendered files that hold a secret, by path."
  value       = patchbay_architecture.this.sensitive_files
  sensitive   = true
}

output "redacted_files" {
  description = "The masked twins of sensitive_files."
  value       = patchbay_architecture.this.redacted_files
}

output "diagram" {
  description = "A Mermaid flowchart of the application."
  value       = patchbay_architecture.this.diagram
}

output "features" {
  description = "The features by component name, for further routes or a catalog."
  value       = patchbay_feature.this
  sensitive   = true
}

output "routes" {
  description = "The routes by name."
  value       = patchbay_route.this
  sensitive   = true
}
