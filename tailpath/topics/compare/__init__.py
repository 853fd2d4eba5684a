"""Several tails side by side, and one tail through time."""
