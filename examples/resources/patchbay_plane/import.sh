# <kind>/<namespace>/<name>, or <kind>/<name> for a cluster-scoped plane
terraform import patchbay_plane.us_east DataPlane/default/us-east
terraform import patchbay_plane.watch ClusterObservabilityPlane/watch
