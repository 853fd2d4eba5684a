"""Pastes and uploads that cannot arrive."""

from playwright.sync_api import expect
from screen import upload

from benchmarks.browser import settle

MB = 2**20
CSV = "".join(f"{1e3 / rank**0.5:.4f}\n" for rank in range(1, 301)).encode()


def test_a_paste_is_refused_if_too_long_and_bypasses_the_box_if_it_has_many_lines(visit):
    page = visit("/data", permissions=["clipboard-read", "clipboard-write"])
    page.get_by_role("tab", name="Paste").click()
    box, notice = page.locator("textarea"), page.locator(".tp-intake:visible")
    box.fill(CSV.decode())
    page.evaluate("navigator.clipboard.writeText('1234567.5\\n'.repeat(2_600_000))")
    box.press("ControlOrMeta+v")
    expect(notice).to_contain_text("holds 23 MB, so nothing was pasted. Save the values in a file")
    assert box.input_value() == CSV.decode()
    page.evaluate("navigator.clipboard.writeText('7.5')")
    box.press("ControlOrMeta+v")
    expect(notice).to_have_count(0)
    page.get_by_role("button", name="Read these values").click()
    page.locator(".tp-sample").get_by_text("n = 301").wait_for()
    settle(page)

    page.get_by_role("tab", name="Paste").click()
    box.fill("")
    page.evaluate("text => navigator.clipboard.writeText(text.repeat(1000))", CSV.decode())
    box.press("ControlOrMeta+v")
    page.locator(".tp-sample").get_by_text("n = 300,000").wait_for()
    assert "Pasted" in page.locator(".tp-sample").inner_text()
    assert box.input_value() == ""
    expect(page.get_by_test_id("stFileUploader")).to_be_visible()


def test_a_failed_or_oversized_upload_is_explained_and_can_be_tried_again(visit, tmp_path):
    page = visit("/data")
    notice = page.locator(".tp-intake:visible")
    file = {"name": "lost.csv", "mimeType": "text/csv", "buffer": CSV}
    for failure, words in [
        (lambda route: route.abort("connectionreset"), "cut off before the whole file arrived"),
        (lambda route: route.fulfill(status=413), "larger than this server or its proxy accepts"),
        (lambda route: route.fulfill(status=500), "tell whoever runs the server"),
    ]:
        page.route("**/upload_file/**", failure, times=1)
        page.locator("input[type=file]").set_input_files(file)
        expect(notice).to_contain_text(words)
    page.get_by_test_id("stFileChip").last.hover()
    page.get_by_test_id("stTooltipErrorContent").wait_for(state="attached")
    assert "Axios" not in page.locator("body").inner_text()
    upload(page, "claims.csv", CSV)
    expect(notice).to_have_count(0)

    with (path := tmp_path / "large.bin").open("wb") as file:
        file.truncate(200 * MB + 1)
        page.locator("input[type=file]").set_input_files(path)
        expect(notice).to_contain_text("This file has 200.1 MB, and the limit is 200 MB. Keep only")
        file.truncate(200 * MB)
    with page.expect_response("**/upload_file/**", timeout=90_000) as sent:
        page.locator("input[type=file]").set_input_files(path)
    assert sent.value.status == 204
    expect(notice).to_have_count(0)
