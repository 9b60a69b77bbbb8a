"""Looking into the files that a tier holds, and adding to them."""
