"""Each period's per capita figures."""
