"""Each test of searching runs on both stores, unless it is marked as `folder_only`."""

import pytest


@pytest.fixture
def folder(new_place):
    return new_place()
