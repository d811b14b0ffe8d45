"""The tests run on the installed package; tools/test-python.sh installs it."""

import os

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and "BIOFLOW_NO_SKIP" in os.environ:
        report.outcome = "failed"
    return report
