"""The rivals of a continuous power law: one on the whole numbers, and the lognormal."""
