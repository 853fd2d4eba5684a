"""The estimate of ρ on a sample."""
