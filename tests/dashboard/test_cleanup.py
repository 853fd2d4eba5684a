"""Closing the sessions of tabs that have gone."""

import asyncio

from tailpath.server import cleanup, streamlit_internals


def test_a_failure_does_not_end_the_sweeping(monkeypatch, caplog):
    async def scenario():
        done, closed = asyncio.Event(), []

        def close(tab):
            if tab == "broken":
                raise RuntimeError("cannot close")
            closed.append(tab)

        async def release():
            done.set()

        monkeypatch.setattr(cleanup, "_last_seen", dict.fromkeys(("broken", "open", "gone"), -1e9))
        monkeypatch.setattr(streamlit_internals, "connection", lambda tab: lambda: tab == "open")
        monkeypatch.setattr(streamlit_internals, "close", close)
        monkeypatch.setattr(streamlit_internals, "release_last_tab", release)
        sweeping = asyncio.create_task(cleanup.sweep(0.1))
        await asyncio.wait_for(done.wait(), 30)
        sweeping.cancel()
        return closed

    assert asyncio.run(scenario()) == ["gone"]
    assert "cannot close" in caplog.text
