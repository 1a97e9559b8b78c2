"""Where work runs and when it stops: workers, the cluster and seeds."""
