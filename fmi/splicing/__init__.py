"""Joining runs of one log that overlap."""
