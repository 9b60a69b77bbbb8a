"""Reading an instrument's text file as columns of numbers."""
