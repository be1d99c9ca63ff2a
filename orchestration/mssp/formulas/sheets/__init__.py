"""How a step is declared, and its arithmetic."""
