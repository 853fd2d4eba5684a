"""Tables as CSV and LaTeX."""

import csv
import io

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
