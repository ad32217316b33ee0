"""Estimates of J, V and Δ from SI inputs."""
