"""Finding tiers by their words and fields. Use `project.find(query)` or `tier.find(query)`."""
