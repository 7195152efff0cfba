"""Analyses of stored results. Loaded on first use, because the statistics take a moment to import."""
