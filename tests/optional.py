"""Tools that a machine may lack. CI sets EDDYBENCH_REQUIRE_ALL, so that no test is skipped there."""

import os

import pytest


def require(present, what):
    if not present:
        (pytest.fail if os.environ.get("EDDYBENCH_REQUIRE_ALL") == "1" else pytest.skip)(f"{what} is not installed")
