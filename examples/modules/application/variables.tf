variable "application" {
  description = "A UCS application file, or a file or folder of OpenChoreo Components."
  type        = string
}

variable "library" {
  description = "Folders with the microservices, or with the types and traits of the Components."
  type        = list(string)
  default     = []
}

variable "params_files" {
  description = "UCS params files. Each is laid over those before it."
  type        = list(string)
  default     = []
}

variable "sensitive_inputs" {
  description = "Secret parameters, as an object by component name."
  type        = any
  default     = {}
  sensitive   = true
}

variable "environment" {
  description = "The OpenChoreo environment to render for."
  type        = string
  default     = null
}

variable "namespace" {
  description = "The Kubernetes namespace of every feature."
  type        = string
  default     = null
}

variable "name" {
  description = "The architecture's name. Defaults to that of the application."
  type        = string
  default     = null
}

variable "output_dir" {
  description = "Where to write the files."
  type        = string
  default     = null
}

variable "helm_chart" {
  description = "Makes the output a Helm chart of this name and version."
  type        = object({ name = string, version = string })
  default     = null
}
