"""Two published experiments, and the choice of rank, on simulated data."""
from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from product import (Matrix, Server, print_header, print_row, start_server,
                     write_table)
from simulations import lc_ms, mixtures, with_noise

SOLVERS = ("hals", "anls", "mu", "mu_kl", "mu_is", "nsnmf", "sparse_hals",
           "snmf", "weighted_mu", "weighted_hals", "ngmca",
           "ngmca_stochastic", "ngmca_robust")


def table(server: Server, name: object, values: Matrix) -> Path:
    return write_table(server.folder / f"{name}.csv", values)


def dubroca() -> None:
    """Figure 2 of Dubroca et al.: four sources, from their true profiles."""
    print_header("Mean squared error of the spectra", "Multiplicative noise",
                 "mu", "weighted_mu", "Ratio")
    with start_server() as server:
        for noise in (1e-4, 1e-3, 1e-2, 1e-1):
            errors = []
            for seed in range(20):
                profiles, spectra = lc_ms(np.full(4, 5e6), 100, 100, seed)
                x = with_noise(profiles @ spectra, 1000, noise, seed)
                shared = {"start_amounts": table(server, "a", profiles),
                          "max_iterations": 200, "tolerance": 0}
                path = table(server, "x", x)
                fits = (server.factorize(path, solver="mu", **shared),
                        server.factorize(path, solver="weighted_mu",
                                         alpha=1e-5, **shared))
                errors.append([np.mean((fit["spectra"] - spectra) ** 2)
                               for fit in fits])
            plain, weighted = np.mean(errors, axis=0)
            print_row(noise, f"{plain:.1e}", f"{weighted:.1e}",
                      f"{plain / weighted:.2f}")


def mean_sdr(fit: dict[str, Any]) -> float:
    """A lost source counts as -20 dB, so that one cannot swamp the mean."""
    return float(np.mean([max(component["sdr_db"], -20)
                          for component in fit["components"]]))


def rapin() -> None:
    """Figure 6 of Rapin et al.: eleven sources over two decades of height."""
    noises, seeds = (0, 0.02, 0.05, 0.1), range(5)
    print_header("Mean SDR in dB, by multiplicative noise", "Solver", "Start",
                 *noises)
    with start_server() as server, ThreadPoolExecutor(2) as pool:
        cases = []
        for noise, seed in product(noises, seeds):
            profiles, spectra = lc_ms(np.geomspace(3e5, 3e7, 11), 150, 250,
                                      seed)
            x = with_noise(profiles @ spectra, 12_000, noise, seed)
            cases.append((table(server, f"x{noise}-{seed}", x),
                          table(server, f"s{seed}", spectra), seed))
        for solver, start in [*product(SOLVERS, ["random"]),
                              ("weighted_hals", "purest"),
                              ("ngmca_stochastic", "purest")]:
            sdr = list(pool.map(lambda case: mean_sdr(server.factorize(
                case[0], reference_spectra=case[1], seed=case[2], rank=11,
                solver=solver, start=start, max_iterations=300)), cases))
            means = np.reshape(sdr, (len(noises), -1)).mean(axis=1)
            print_row(f"`{solver}`", start, *(f"{m:.1f}" for m in means))


def ranks() -> None:
    """Ranks 1 to 15, twice each, in 60 mixtures of 300 channels."""
    methods = ("cross_validation", "concordance", "pca_variance")
    print_header("Ranks chosen rightly, of 30", "Noise", *methods)
    with start_server() as server:
        for noise in (0.02, 0.1):
            right = dict.fromkeys(methods, 0)
            for rank, seed in product(range(1, 16), range(2)):
                x = mixtures(60, 300, rank, 100 * seed + rank, noise=noise)
                path = table(server, "x", x)
                for method in methods:
                    fit = server.factorize(path, rank_method=method,
                                           max_iterations=1)
                    right[method] += fit["rank"] == rank
            print_row(f"{noise:.0%}", *right.values())
