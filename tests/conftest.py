import gc

# Thousands of tests and their libraries stay alive, and each full collection looks through them.
gc.set_threshold(20_000)


def pytest_collection_modifyitems(items):
    """Playwright's event loop runs until the session ends, and would block `asyncio.run`."""
    items.sort(key=lambda item: item.path.parent.name == "browser")


def pytest_collection_finish():
    gc.freeze()
