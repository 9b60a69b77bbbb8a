"""For code written for Cassini."""

from tierlab.defaults.tiers import *  # noqa: F403
