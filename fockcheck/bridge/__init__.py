"""Whatever needs more than one engine: comparisons, calibrated gates and the paper's figures."""
