"""Equitable graph partitioning."""
