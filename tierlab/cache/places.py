"""A pickled record has this module's name for `Places`, and must load in every release."""

from tierlab.tracing.places import Places as Places

Places.__module__ = __name__
