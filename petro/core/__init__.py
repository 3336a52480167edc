"""What everything else is built on."""
