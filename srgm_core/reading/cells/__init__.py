"""What the text in a cell means: a known word, a number or a date."""
