"""Time to the same fit beside the peers, and scaling to a large matrix."""
from __future__ import annotations

import importlib.util
import shutil
import subprocess
import time
import warnings
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import numpy as np

from product import Matrix, print_header, print_row, start_server, write_table
from simulations import lc_ms, mixtures, with_noise, write_large

BUDGETS = (10, 20, 40, 80, 160, 320, 640)
# From a budget of iterations to the seconds taken and the relative error.
Contender = Callable[[int], tuple[float, float]]

RCPPML_SCRIPT = """
given <- commandArgs(TRUE)
x <- as.matrix(read.csv(given[1], row.names = 1))
RcppML::setRcppMLthreads(1)
seconds <- system.time(fit <- RcppML::nmf(x, as.integer(given[2]), tol = 0,
  maxit = as.integer(given[3]), seed = 1, verbose = FALSE))[["elapsed"]]
product <- fit$w %*% diag(fit$d) %*% fit$h
cat(seconds, sqrt(sum((x - product)^2) / sum(x^2)))
"""


def scikit_learn(x: Matrix, rank: int, budget: int) -> tuple[float, float]:
    model = importlib.import_module("sklearn.decomposition").NMF(
        rank, init="nndsvd", tol=0, max_iter=budget, random_state=0)
    began = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        model.fit(x)
    return (time.perf_counter() - began,
            model.reconstruction_err_ / np.linalg.norm(x))


def rcppml(path: Path, rank: int, budget: int) -> tuple[float, float]:
    seconds, error = subprocess.check_output(
        ["Rscript", "-", path, str(rank), str(budget)],
        input=RCPPML_SCRIPT, text=True).split()
    return float(seconds), float(error)


def installed_peers(x: Matrix, path: Path, rank: int) -> dict[str, Contender]:
    peers: dict[str, Contender] = {}
    if importlib.util.find_spec("sklearn"):
        peers["scikit-learn"] = cache(partial(scikit_learn, x, rank))
    if shutil.which("Rscript") and subprocess.run(
            ["Rscript", "-e", "library(RcppML)"],
            capture_output=True).returncode == 0:
        peers["RcppML"] = cache(partial(rcppml, path, rank))
    return peers


def seconds_to(line: float, contender: Contender) -> float:
    if contender(BUDGETS[-1])[1] > line:
        return np.inf
    return next(seconds for seconds, error in map(contender, BUDGETS)
                if error <= line)


def race() -> None:
    profiles, spectra = lc_ms(np.geomspace(1e5, 1e7, 30), 1000, 1000, 4)
    centroided = with_noise(profiles @ spectra, 0, 0.05, 4)
    cases = {"wide": (mixtures(40, 8000, 25, 1, fall=1.5), 6),
             "tall": (mixtures(900, 400, 50, 2, fall=1.5), 20),
             "square": (mixtures(500, 1000, 30, 3, fall=1.5), 10),
             "sparse": (np.where(centroided > 1e3, centroided, 0), 15)}
    print_header("Seconds to the same fit", "Matrix", "Rank", "scikit-learn",
                 "RcppML", "Unmix", "Faster peer / Unmix")
    with start_server() as server:
        for name, (x, rank) in cases.items():
            path = write_table(server.folder / f"{name}.csv", x)

            def unmix(budget: int) -> tuple[float, float]:
                fit = server.factorize(path, rank=rank, threads=1,
                                       tolerance=0, max_iterations=budget)
                return fit["solve_seconds"], fit["relative_error"]

            peers = installed_peers(x, path, rank)
            line = 1.001 * min(contender(BUDGETS[-1])[1]
                               for contender in peers.values() or [unmix])
            times = {peer: seconds_to(line, contender)
                     for peer, contender in peers.items()}
            own = seconds_to(line, unmix)
            print_row(
                f"{name}, {x.shape[0]} x {x.shape[1]}", rank,
                *(f"{times[peer]:.3g}".replace("inf", "never")
                  if peer in times else "not installed"
                  for peer in ("scikit-learn", "RcppML")), f"{own:.2g}",
                f"{min(times.values()) / own:.0f}" if times else "")


def scale() -> None:
    channels, short, long = 5000, 5, 45
    print_header(f"Rows x {channels} at rank 20", "Rows",
                 "ms an iteration, one thread", "ns a cell",
                 f"One thread / two, {long} iterations",
                 "Peak memory / matrix")
    for rows in (5000, 10_000, 20_000):
        with start_server() as server:
            path = write_large(server.folder / "large.csv", rows, channels)
            brief, one, two = (
                server.factorize(path, rank=20, tolerance=0, threads=threads,
                                 max_iterations=budget)["solve_seconds"]
                for threads, budget in ((1, short), (1, long), (2, long)))
            each = (one - brief) / (long - short)
            peak = server.memory_bytes("VmHWM")
            print_row(rows, f"{1e3 * each:.0f}",
                      f"{1e9 * each / (rows * channels):.2f}",
                      f"{one / two:.2f}",
                      f"{peak / (8 * rows * channels):.2f}")
