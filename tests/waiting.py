"""Waiting for another thread or process, up to a deadline."""

import time

import pytest


def wait_until(condition, what, seconds=60):
    """Give the first true value of `condition()`, or fail the test with `what` it waited for."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        if time.monotonic() > deadline:
            pytest.fail(f"Waited {seconds} s in vain until {what}.")
        time.sleep(0.05)
    return found
