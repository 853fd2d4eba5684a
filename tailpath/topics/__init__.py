"""One folder for each subject, with its scenes, controls, shown code and formulas."""
