# Gives { name = "hello-world-7f83b165", replicas = 4 }.
output "rendered" {
  value = provider::patchbay::template(
    {
      name     = "$${oc_generate_name(app.title)}"
      replicas = "$${app.zones * 2}"
      debug    = "$${has(app.debug) ? app.debug : oc_omit()}"
    },
    { app = { title = "Hello World!", zones = 2 } },
  )
}
