"""From bytes to lines of text, and to JSON values."""
