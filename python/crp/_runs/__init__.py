"""Long runs of any job: streams, parts, resuming and the cluster."""
