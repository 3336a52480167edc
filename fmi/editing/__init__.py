"""The user's edits, applied to what the detector found."""
