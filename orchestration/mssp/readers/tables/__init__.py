"""Any saved table to typed columns."""
