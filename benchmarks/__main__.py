import sys
from importlib import import_module

PARTS = (
    *("paths", "peers", "cliffs", "simulation", "reading", "checks", "rules", "search"),
    *("dragging", "slow_link", "sharing", "serving", "budget", "classroom", "hall", "offline"),
    *("automatic", "heavy", "rho_error", "rho_fit", "rho_correction", "dependence", "comparing"),
    "absurd",
)

results = [import_module(f"benchmarks.{part}").main() for part in PARTS]
sys.exit(not all(results))
