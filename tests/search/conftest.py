import time

import pytest


@pytest.fixture
def found(project):
    """The names that a query finds, in one string."""
    return lambda query: " ".join(tier.name for tier in project.find(query))


@pytest.fixture
def time_zone():
    if not hasattr(time, "tzset"):
        pytest.skip("the time zone cannot be set on this system")
    with pytest.MonkeyPatch.context() as patch:

        def change(zone):
            patch.setenv("TZ", zone)
            time.tzset()

        yield change
    time.tzset()
