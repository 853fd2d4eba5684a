"""Automatic answers: averages over many ways in which a tail can depart from a power law.

The mechanism is general. A `mixture.Mixture` is a prior over some targets and the slopes in fixed
cells, `bins.binned` reads those slopes from a sample, and `update.Update` joins the two in closed
form. `prior` and `posterior` use it for γ and the quantiles, and `rho_prior` and `rho`
use it for ρ.
"""
