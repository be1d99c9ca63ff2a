"""What is asked of a published output."""
