"""The error of the estimate of ρ in theory."""
