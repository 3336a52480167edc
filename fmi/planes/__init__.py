"""Beds and planar fractures, and their dips."""
