"""The answer on the page, and the report that it downloads."""

import pytest
from screen import drawn

import evtcore as evt


def test_the_page_draws_the_librarys_answer_and_its_report_opens_offline(visit, browser, tmp_path):
    page = visit("/risk?parent=frechet&n=1500&years=30")
    fit = evt.fit_tail(evt.parents.Frechet().sample(1500, seed=1))
    periods, return_levels = drawn(page, "level")
    assert return_levels[5] == pytest.approx(fit.return_level(periods[5], years=30).value)
    sentence = page.locator(".tp-headline").first.inner_text()
    return_level = fit.return_level(200, years=30).value
    assert f"Once in 200 years, on average, a value exceeds {return_level:.3g}" in sentence

    with page.expect_download() as download:
        page.get_by_role("button", name="Download the report").click()
    download.value.save_as(path := tmp_path / "report.html")
    with browser.new_context(offline=True) as context:
        report, asked = context.new_page(), []
        report.on("request", lambda request: asked.append(request.url))
        report.on("pageerror", asked.append)
        report.goto(path.as_uri())
        assert report.locator(".answer").inner_text() == sentence
        assert report.locator("figure:has(.js-line)").count() == 6
        assert asked == [path.as_uri()]
