"""Logs by role, and what their headers state."""
