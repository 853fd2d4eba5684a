import gc

# Thousands of tests and their libraries stay alive, and each full collection looks through them.
gc.set_threshold(20_000)


def pytest_collection_finish():
    gc.freeze()
