"""Where each figure comes from, derived from the formulas' own declarations."""
