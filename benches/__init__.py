"""Speed, memory and plan quality. `docs/benchmarks.md` has the results."""
