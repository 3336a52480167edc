"""Naming pieces of the wall as a user's review taught: their features, and a small forest of decision trees."""
