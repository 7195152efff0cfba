"""The dashboard: thin pages over ``labdb.lab``. Internal, apart from its addresses."""
