"""Words, HTML and drawing, from plain data."""
