"""The database: tables, connections and migration. Internal: programs go through ``labdb.open``."""
