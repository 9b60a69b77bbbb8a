"""Work on a project as a whole: what `tierlab init`, `migrate` and `check` do."""
