"""Solvers for indivisible items. Each answer is judged by an exact audit, never trusted."""
