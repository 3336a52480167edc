"""What drilling and logging did to the wall: breakouts, induced fractures, tool marks and poor contact."""
