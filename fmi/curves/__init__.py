"""Curves by depth, from the labelled image."""
