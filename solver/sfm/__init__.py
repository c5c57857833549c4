"""Submodular function minimisation: min cut for packets, the minimum-norm point for the rest."""

from solver.sfm._interface import Minimum, minimise

__all__ = ["Minimum", "minimise"]
