"""Results as tables for a terminal. Every cell is plain text, never markup."""
