"""`simulate` and `calibrate_protocol`: fidelities, robustness and timing diagrams."""
