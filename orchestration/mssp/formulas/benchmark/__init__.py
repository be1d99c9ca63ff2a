"""The historical benchmark, its adjustments and its update."""
