"""Random walls, and the training of the network in `fmi.segmentation` on them. It is not installed."""
