"""Carrying a plan out on real bytes, with random linear network coding."""

from solver.coding._simulate import simulate

__all__ = ["simulate"]
