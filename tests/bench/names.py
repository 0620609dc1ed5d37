"""Calibrates `probability`, and checks the predicted formulas, by leaving each
laboratory's records out of a MassBank library in turn."""
from __future__ import annotations

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from dia import read_tsv
from held_out import Case, cases
from product import Matrix, Server, print_header, print_row, start_server

EDGES = (0, 0.3, 0.5, 0.7, 0.9, 0.97, 1)
# As core/annotation/probability.cc has them.
TERMS = {False: ("1", "score", "ln peaks", "score x ln peaks", "ln isomers",
                 "ln (m/z / 300)"),
         True: ("1", "similarity")}
# For each candidate of a row: its terms, and then whether it is right.
Candidates = list[list[float]]


def analyse(server: Server, case: Case, **options: object) -> Path:
    out = case.folder / "result"
    server.run("resolve" if case.is_gc else "identify",
               case.folder / "run.mzXML", library=case.folder / "library.msp",
               out=out, **options)
    return out


def is_right(case: Case, row: dict[str, str], name: dict[str, str]) -> bool:
    true = case.compound_at(row)
    return true is not None and true.compound[0] == name["inchikey"][:14]


def candidates_of(server: Server, case: Case) -> list[Candidates]:
    """Also those that are too weak to be listed."""
    out = analyse(server, case, min_score=0.4 if case.is_gc else 0.01,
                  max_candidates=50)
    by_id = defaultdict(list)
    for candidate in read_tsv(out / "candidates.tsv"):
        by_id[candidate["id"]].append(candidate)

    def terms_of(row: dict[str, str], one: dict[str, str]) -> list[float]:
        score, peaks = float(one["score"]), np.log(int(one["matched_peaks"]))
        isomers = sum(other["formula"] == one["formula"]
                      for other in by_id[row["id"]])
        return [1, score, peaks, score * peaks, np.log(isomers),
                np.log(min(float(row["mz"]), 400) / 300)
                ][:len(TERMS[case.is_gc])]

    return [[[*terms_of(row, one), is_right(case, row, one)]
             for one in by_id[row["id"]]]
            for row in read_tsv(out / "compounds.tsv") if row["id"] in by_id]


def fit(rows: list[Candidates]) -> Matrix:
    """A conditional logit, in which "none of these" has odds of 1."""
    table = np.concatenate(rows)
    terms, right = table[:, :-1], table[:, -1]
    row = np.repeat(np.arange(len(rows)), list(map(len, rows)))

    def loss(weights: Matrix) -> tuple[float, Matrix]:
        odds = np.exp(terms @ weights)
        total = 1 + np.bincount(row, odds)
        return (np.log(total).sum() - right @ np.log(odds),
                terms.T @ (odds / total[row] - right))

    best: Matrix = minimize(loss, np.zeros(terms.shape[1]), jac=True).x
    return best


def print_calibration(title: str, column: str,
                      pairs: list[tuple[float, bool]]) -> None:
    claimed, right = np.array(pairs).T
    print_header(title, column, "Rows", "Mean", "Right")
    bins = np.digitize(claimed, EDGES[1:-1])
    for i in np.unique(bins):
        print_row(f"{EDGES[i]} to {EDGES[i + 1]}", (bins == i).sum(),
                  f"{claimed[bins == i].mean():.2f}",
                  f"{right[bins == i].mean():.2f}")
    print_row("All", len(pairs), f"{claimed.mean():.2f}",
              f"{right.mean():.2f}")


def main(libraries: list[str]) -> int:
    if not libraries:
        sys.exit("usage: ./run bench names LIBRARY...\nEach is an MSP file of "
                 "MassBank records with their accessions. All are of MS2, or "
                 "all of electron impact.")
    names, formulas, rows = [], [], []
    with start_server() as server:
        for library in libraries:
            for case in cases(Path(library), server.folder):
                rows += candidates_of(server, case)
                for row in read_tsv(analyse(server, case) / "compounds.tsv"):
                    true = case.compound_at(row)
                    if row["name"]:
                        names.append((float(row["probability"]),
                                      is_right(case, row, row)))
                    elif true is not None and not case.is_gc:
                        formulas.append(
                            (float(row["formula_confidence"] or 0),
                             row["predicted_formula"] == true.compound[1]))
    if not names:
        sys.exit("No name was given. It takes two laboratories that share "
                 "compounds, one of them with 30 or more.")
    print_calibration("Names", "`probability`", names)
    if formulas:
        print_calibration("Formulas of the rows without a name",
                          "`formula_confidence`", formulas)
    print_header("The fit", "Term", "Coefficient")
    for term, weight in zip(TERMS[case.is_gc], fit(rows)):
        print_row(term, f"{weight:.2f}")
    return 0
