"""The name under which scripts shown by version 0.1.0 import `KGrid`."""

from evtcore.k_grid import KGrid as Levels

__all__ = ["Levels"]
