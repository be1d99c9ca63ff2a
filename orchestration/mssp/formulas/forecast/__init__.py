"""An open year carried to its close, the year after it, and the odds of each."""
