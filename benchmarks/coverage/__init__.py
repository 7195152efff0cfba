"""How often the bounds hold, measured on simulated series whose truth is known."""
