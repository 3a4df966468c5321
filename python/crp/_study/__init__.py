"""Reruns the experiments of Lee and Kwon (2017)."""
