"""Findings and their remedies on the page of the data."""

import numpy as np
import pytest
from apps import checked, click, components, paste, session

import evtcore as evt
from evtcore.plotting.csv_export import rows_to_csv
from tailpath.state.settings import OF_A_SAMPLE


def shuffled(*parts):
    x = np.concatenate(parts)
    return x[np.random.RandomState(1).permutation(len(x))]


def grid(n, gamma):
    return ((n + 1) / np.arange(1, n + 1)) ** gamma


B = shuffled(grid(1000, 0.5))
RETURNS = shuffled(0.015 * grid(500, 0.25), -0.01 * grid(500, 0.5))


def pasted(open_page, values, **query):
    return paste(open_page("data", **query), "\n".join(["x", *map(str, np.array(values).tolist())]))


def hill(app, k=100):
    return evt.fit_tail(session(app).view.sample, k).gamma.value


def codes(app):
    return [finding.code for finding in session(app).view.source.findings]


@pytest.mark.parametrize(
    ("values", "remedy", "k", "before", "after"),
    [
        (np.minimum(B, 5), "Mark the limit", 100, 0.3024908, 0.5041513),
        (RETURNS, "Use the left tail", 50, 0.2405676, 0.4811351),
        (RETURNS, "Use absolute values", 50, 0.2405676, 0.4037253),
        (100 * np.exp(np.append(0, RETURNS.cumsum())), "Turn prices", 50, 0.09359168, 0.4811351),
        (np.append(B, B.sum()), "Put back as data", 100, 0.4888634, 0.5481533),
        (shuffled(grid(1000, 0.5), [99999] * 5), "Put back as data", 100, 0.4888634, 0.9810257),
    ],
)
def test_a_remedy_takes_one_click_and_another_undoes_it(
    open_page, values, remedy, k, before, after
):
    app = pasted(open_page, values)
    assert hill(app, k) == pytest.approx(before)
    assert hill(click(app, remedy), k) == pytest.approx(after)
    assert hill(click(app, "Undo"), k) == pytest.approx(before)


def test_cluster_peaks_are_kept_and_listed(open_page):
    peaks = shuffled(grid(250, 0.5))
    app = click(pasted(open_page, np.outer(peaks, [1, 0.9, 0.8, 0.7]).ravel()), "Keep cluster")
    source = session(app).view.source
    assert set(source.sample.values) <= set(peaks)
    assert "clustered" not in codes(app)
    assert source.steps[0].label.startswith("cluster peaks of the top 200")


def test_a_doubtful_code_stays_until_it_is_left_out(open_page):
    app = pasted(open_page, shuffled((400 * B).round(2), [999] * 9))
    assert (codes(app), session(app).view.sample.n) == (["missing_code"], 1009)
    assert (codes(click(app, "Leave out 999")), session(app).view.sample.n) == ([], 1000)


def test_u4_counts_are_expanded_on_an_answer_and_can_be_undone(open_page):
    rows = [f"{v:g},{c}" for v, c in zip(*np.unique(np.floor(B), return_counts=True), strict=True)]
    app = click(paste(open_page("data"), "\n".join(["value,count", *rows])), "Yes")
    assert hill(app, 10) == pytest.approx(0.4676131)
    assert session(click(app, "Undo")).view.sample.n == 17
    assert session(click(app, "Expand the counts")).view.sample.n == 1000


def test_u2_and_u5_the_data_and_k_survive_and_all_three_exponents_are_named(open_page):
    app = pasted(open_page, B, k="100")
    for page in ("rho", "gamma"):
        checked(app.switch_page(f"pages/{page}.py").run())
    tile = next(data for data in components(app) if "readouts" in data)["readouts"][0]
    assert (tile["label"], tile["value"]) == ("γ, Hill", "0.4889")
    assert tile["detail"].splitlines()[1:] == ["1/γ = 2.046", "1 + 1/γ = 3.046"]


def test_u6_a_changed_file_of_the_same_name_is_read_afresh(open_page):
    values = grid(600_000, 0.5)
    app = pasted(open_page, values)
    assert hill(app) == pytest.approx(0.4888634)
    values[0] *= 10
    assert hill(paste(app, "\n".join(["x", *map(str, values.tolist())]))) == pytest.approx(
        0.5118892
    )


def test_remedies_belong_to_their_sample(open_page):
    app = click(pasted(open_page, np.minimum(B, 5)), "Mark the limit")
    assert session(click(app, "Medical")).view.sample.censored is None
    assert session(paste(app, "1\n5\n9\n30")).view.source.steps == ()


def test_a_link_reproduces_the_remedies_on_an_example(open_page):
    view = session(open_page("gamma", example="oil", tail="left", peaks="400")).view
    assert [step.setting for step in view.source.steps] == ["tail", "peaks"]
    refused = open_page("gamma", example="oil", losses="1")
    assert "all above 0" in refused.warning[0].value


def test_no_cell_becomes_a_formula():
    cells = [{"text": text} for text in ("=1+1", " @x", "+a", "-b", "\t=c")]
    assert all(line.lstrip('"')[0] == "'" for line in rows_to_csv(["text"], cells).splitlines()[1:])


def test_a_remedy_that_does_not_fit_the_file_is_named_and_the_others_are_kept(open_page):
    app = open_page("data", upload="1", limit="4", without="0.5", years="7")
    paste(app, "\n".join(f"{min(1 + 50 / rank, 4):.2f}" for rank in range(1, 200)))
    (notice,) = session(app).notices
    assert "without=0.5 was not used" in notice.text
    assert session(app).view.settings.only(OF_A_SAMPLE) == {"limit": (4,), "years": 7}


def test_the_remedies_of_an_upload_return_with_it(open_page):
    app = click(pasted(open_page, np.minimum(B, 5)), "Mark the limit")
    upload = session(click(app, "Medical")).view.upload
    session(app).adopt(upload)
    assert session(checked(app.run())).view.settings.only(OF_A_SAMPLE) == {"limit": (5,)}
