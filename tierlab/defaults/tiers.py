"""For code written for Cassini. New code imports these from `tierlab`."""

from tierlab.core.defaults import DEFAULT_TIERS, DataSet, Experiment, Home, Sample, WorkPackage

__all__ = ["DEFAULT_TIERS", "DataSet", "Experiment", "Home", "Sample", "WorkPackage"]
