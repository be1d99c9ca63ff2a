"""The page of one ACO, across its years."""
