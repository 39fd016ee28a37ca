output "links" {
  value = provider::patchbay::status_links({
    domain    = "shop.example.com"
    endpoints = [{ url = "https://admin.example.com", title = "Admin", icon = "Dashboard" }]
  })
}

# [
#   { url = "https://shop.example.com", title = "Service Domain", icon = "WebAsset" },
#   { url = "https://admin.example.com", title = "Admin", icon = "Dashboard" },
# ]
