"""From savings or losses to the amount."""
