"""Random walls, and the training of the network in `fmi.network` on them. It is not installed."""
