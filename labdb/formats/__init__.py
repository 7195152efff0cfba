"""Bytes to tables and results. Internal: programs import files through ``labdb.open``."""
