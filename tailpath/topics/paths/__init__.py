"""Estimates of γ and C as paths over k."""
