"""The prior savings adjustment: 425.658."""
