"""Equations on arrays."""
