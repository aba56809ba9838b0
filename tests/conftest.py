import os

import pytest
from hypothesis import HealthCheck, settings

import sixdma_core as sx
from sixdma_core.support.running import one_thread

# No test reads or writes the work that a reader has kept.
os.environ["SIXDMA_MY_WORK"] = ""
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _small_matrices_need_no_threads():
    with one_thread():
        yield


@pytest.fixture(scope="session")
def paper():
    return sx.load_scenario("paper")


@pytest.fixture(scope="session")
def munich():
    return sx.load_scenario("munich12")


@pytest.fixture(scope="session", params=["paper", "munich12", "etoile16"])
def site(request):
    return sx.load_scenario(request.param)
