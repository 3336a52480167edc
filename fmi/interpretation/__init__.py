"""What an interpreter takes from the picks: stress direction, structural dip and bed density."""
