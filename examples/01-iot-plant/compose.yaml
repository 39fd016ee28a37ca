# Runs the rendered features as one project, on one network.
name: plant
include:
  - rendered/broker/docker/compose.yaml
  - rendered/modbus/docker/compose.yaml
  - rendered/dashboard/docker/compose.yaml
