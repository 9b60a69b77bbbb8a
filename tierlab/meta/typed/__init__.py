"""Text as people type it or paste it, in a form, a sheet or a query. `reader` makes values of it."""
