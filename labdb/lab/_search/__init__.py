"""Questions across all series."""
