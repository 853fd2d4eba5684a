"""Tables as CSV and LaTeX, and results in a notebook."""

import csv
import io

import evtcore as evt
from tailpath.scenes.table_files import to_csv, to_latex
from tailpath.scenes.tables import Marked, Table

TABLE = Table(
    "Costs & risks",
    ("Name", "γ̂"),
    [("=SUM(A1)", "−1,234.50"), (r"\input{x}_1", Marked("2e−05", "5% off")), ("-1+2", "1,5")],
    "At k₁.",
)


def test_csv_has_plain_numbers_and_no_formula():
    assert list(csv.reader(io.StringIO(to_csv(TABLE)))) == [
        ["Name", "γ̂", "Note"],
        ["'=SUM(A1)", "-1234.50", ""],
        [r"\input{x}_1", "2e-05", "5% off"],
        ["'-1+2", "1,5", ""],
    ]


def test_latex_keeps_text_as_text():
    lines = to_latex(TABLE).splitlines()
    assert [lines[2], *lines[4:7]] == [
        r"\caption{Costs \& risks. At k${}_{1}$. $*$ 5\% off}",
        r"\begin{tabular}{lr}",
        r"\toprule",
        r"Name & $\hat{\gamma}$ \\",
    ]
    assert lines[9] == r"\textbackslash{}input\{x\}\_1 & 2e$-$05 $*$ \\"


def test_results_show_as_short_tables_in_a_notebook():
    path = evt.gamma_path(range(1, 1_001))._repr_html_()
    assert "999 values of k" in path
    assert path.count("<tr") == 12
    study = evt.monte_carlo(evt.parents.Burr(), 50, estimators={"<b>": "hill"}, replications=8)
    assert "<td>&lt;b&gt;</td>" in study._repr_html_()


def test_a_reading_and_the_fits_show_their_numbers_and_caveats_in_a_notebook():
    text = "paid\n<i>n/a</i>\n" + "".join(f"{1000 / rank**1.5:.4f}\n" for rank in range(1, 401))
    reading = evt.read_sample(io.BytesIO(text.encode()))
    assert "400 values from paid; 1 left out" in reading._repr_html_()
    assert "<td>&lt;i&gt;n/a&lt;/i&gt;</td>" in reading._repr_html_()
    fit = evt.fit_tail(reading.sample, 3)
    assert f"<td>{fit.quantile(1e-3).value:,.6g}</td>" in fit._repr_html_()
    assert "1 in 100<" not in fit._repr_html_()
    assert "are infinite" in fit._repr_html_()
    assert "<td>-1</td>" in evt.pot_fit([1, 2, 3, 4, 5], "unbiased")._repr_html_()
    assert "<td>C</td>" in evt.whole_sample_pwm(reading.sample)._repr_html_()
