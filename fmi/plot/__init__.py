"""Pictures for checking a run by eye."""
