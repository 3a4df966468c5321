"""One runner for any long job, on bays or on blocks: streams, parts, resuming and the cluster."""
