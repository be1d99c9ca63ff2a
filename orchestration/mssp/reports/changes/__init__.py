"""Why an amount changed, between two years or two outputs."""
