import sys
from importlib import import_module

PARTS = "paths peers simulation reading checks rules heavy dragging sharing serving classroom hall"
PARTS += " automatic rho_error rho_fit rho_correction dependence comparing search absurd offline"

results = [import_module(f"benchmarks.{part}").main() for part in PARTS.split()]
sys.exit(not all(results))
