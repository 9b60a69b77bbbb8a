"""The one door to the disk. It knows files and locks, and nothing of tiers."""
