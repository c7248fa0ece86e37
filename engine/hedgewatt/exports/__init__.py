"""Schedule and offer files."""
