"""One job over a grid of devices: planning, workers, the store and plots. It holds no physics."""
