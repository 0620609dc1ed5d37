"""Matrices for the benchmarks, each made from a seed."""
from __future__ import annotations

from pathlib import Path

import numpy as np

from product import Matrix


def peak_spectra(count: int, channels: int,
                 rng: np.random.Generator) -> Matrix:
    """Twenty Lorentzian lines each, with maximum 1."""
    axis = np.linspace(0, 1, channels)
    centres = rng.uniform(0, 1, (count, 20, 1))
    widths = rng.uniform(0.002, 0.01, (count, 20, 1))
    lines = rng.lognormal(0, 1, (count, 20, 1)) / (
        1 + ((axis - centres) / widths) ** 2)
    spectra: Matrix = lines.sum(axis=1)
    spectra /= spectra.max(axis=1, keepdims=True)
    return spectra


def mixtures(rows: int, channels: int, compounds: int, seed: int,
             fall: float = 0, noise: float = 0.01) -> Matrix:
    """Amounts scatter log-normally, and fall by `fall` decades from the first
    compound to the last. `noise` is a share of the root mean square."""
    rng = np.random.default_rng(seed)
    amounts = rng.lognormal(0, 0.7, (rows, compounds)) * np.logspace(
        0, -fall, compounds)
    clean = amounts @ peak_spectra(compounds, channels, rng)
    sigma = noise * np.sqrt(np.mean(clean ** 2))
    return np.maximum(clean + rng.normal(0, sigma, clean.shape), 0)


def lc_ms(heights: Matrix, scans: int, ions: int,
          seed: int) -> tuple[Matrix, Matrix]:
    """Overlapping, tailing profiles and spectra of 15 ions each."""
    rng = np.random.default_rng(seed)
    count = len(heights)
    apexes = (np.arange(count) + rng.uniform(1.7, 2.3, count)) * scans / (
        count + 4)
    offsets = np.arange(scans)[:, None] - apexes
    widths = scans / (count + 4) * np.where(offsets < 0, 0.35, 0.6)
    profiles = np.exp(-0.5 * (offsets / widths) ** 2)
    spectra = np.zeros((count, ions))
    for spectrum in spectra:
        spectrum[rng.choice(ions, 15, replace=False)] = 10 ** np.append(
            rng.uniform(-2, 0, 14), 0)
    return profiles * rng.permutation(heights), spectra


def with_noise(clean: Matrix, additive: float, multiplicative: float,
               seed: int) -> Matrix:
    normal = np.random.default_rng([seed, 1]).normal(size=clean.shape)
    noisy: Matrix = clean + normal * np.hypot(additive, multiplicative * clean)
    return np.maximum(noisy, 0)


def write_large(path: Path, rows: int, channels: int) -> Path:
    """Mixtures of 30 compounds, as four-digit integers for speed."""
    rng = np.random.default_rng(0)
    spectra = peak_spectra(30, channels, rng)
    cells = np.array([b",%04d" % i for i in range(10_000)])
    with path.open("wb") as file:
        file.write(b"".join(b",%d" % j for j in range(channels)) + b"\n")
        for i in range(rows):
            row = 300 * rng.lognormal(0, 0.7, 30) @ spectra
            row = np.clip(row + 20 * rng.random(channels), 0, 9999)
            file.write(b"r%d%s\n" % (i, cells[row.astype(int)].tobytes()))
    return path
