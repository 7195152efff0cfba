"""Recordings and gauge readings."""
