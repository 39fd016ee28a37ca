run "defaults" {
  command = plan

  assert {
    condition     = output.objects.CronJob.spec.suspend
    error_message = "A task must not run until an environment enables it."
  }

  assert {
    condition     = output.objects.CronJob.spec.jobTemplate.spec.activeDeadlineSeconds == 600
    error_message = "The default timeout is ten minutes."
  }

  assert {
    condition     = !can(output.objects.NetworkPolicy.spec.ingress)
    error_message = "Nothing may dial a task."
  }
}

run "enabled_in_production" {
  command = plan

  variables {
    environment = "production"
  }

  assert {
    condition     = !output.objects.CronJob.spec.suspend
    error_message = "The binding for production enables the task."
  }
}

run "scratch_space" {
  command = plan

  variables {
    component = "backup"
  }

  assert {
    condition     = output.objects.CronJob.spec.jobTemplate.spec.template.spec.containers[0].volumeMounts[0].mountPath == "/scratch"
    error_message = "The trait mounts its volume in the main container."
  }
}
