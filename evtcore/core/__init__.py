"""The statistics that estimators share, each computed for all k at once and cached."""
