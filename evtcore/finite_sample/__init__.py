"""The error of an estimator of ρ at a finite n and k, by integration over the top values."""
