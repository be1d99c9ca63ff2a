"""What an amount rests on: its assumptions, and the rules that are only proposed."""
