"""Estimators on many simulated samples."""
