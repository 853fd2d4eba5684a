"""The asymptotic efficiency of Hill, PPWM and GPPWM."""
