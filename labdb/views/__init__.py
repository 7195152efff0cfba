"""Results as sentences, tables and plots, worded once for the command line and the dashboard. Internal."""
