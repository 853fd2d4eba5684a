"""Choosing a sample, from a file, an example or a parent, and a first look at it."""
