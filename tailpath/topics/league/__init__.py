"""The league of estimators of ρ on a field of parents, and the search for a better one."""
