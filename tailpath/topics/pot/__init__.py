"""Peaks over threshold."""
