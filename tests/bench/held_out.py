"""Runs that are made of one laboratory's MassBank records, each with a library
of all the other laboratories'."""
from __future__ import annotations

import base64
import gzip
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from product import Matrix

# Seconds between apexes, and the width of a peak as a standard deviation.
SPACING, SIGMA = 4.0, 1.5
FLOOR = 1000.0
# Of the peaks one and two neutrons up, for each atom: shift in Da, and ratio.
ISOTOPES = {"C": (1.00335, 0.0108), "S": (1.9958, 0.0447),
            "Cl": (1.99705, 0.32), "Br": (1.99795, 0.9728),
            "O": (2.00425, 0.00205), "N": (0.99703, 0.00365)}


@dataclass
class Reference:
    text: str
    fields: dict[str, str]
    peaks: Matrix

    @property
    def laboratory(self) -> str:
        """From "MSBNK-Eawag-EA000401", or the letters of "KZ000156"."""
        parts = self.fields["db"].split("-")
        return parts[1] if len(parts) > 2 else parts[0].rstrip("0123456789")

    @property
    def compound(self) -> tuple[str, str]:
        """The derivatives of GC-MS share an InChIKey, but not a formula."""
        return self.fields["inchikey"][:14], self.fields["formula"]


@dataclass
class Case:
    folder: Path
    is_gc: bool
    # In order of time. The first is at SPACING * 3.
    compounds: list[Reference]

    def compound_at(self, row: dict[str, str]) -> Reference | None:
        slot = float(row["rt_seconds"]) / SPACING - 3
        if not 0 <= round(slot) < len(self.compounds):
            return None
        true = self.compounds[round(slot)]
        return true if self.is_gc or abs(
            float(row["mz"]) - float(true.fields["precursormz"])
        ) < 0.01 else None


def read_references(path: Path) -> list[Reference]:
    content = path.read_bytes()
    if path.suffix == ".gz":
        content = gzip.decompress(content)
    references = []
    for text in content.decode().strip().split("\n\n"):
        lines = text.splitlines()
        fields = {re.sub("[^a-z]", "", key.lower()): value.strip()
                  for key, _, value in (line.partition(":") for line in lines)
                  if key[0].isalpha()}
        peaks = [line.split()[:2] for line in lines if line[0].isdigit()]
        if peaks and {"db", "inchikey", "formula"} <= set(fields):
            references.append(Reference(text, fields, np.array(peaks, float)))
    return references


def _summed(peaks: Matrix, apart_da: float) -> Matrix:
    peaks = peaks[peaks[:, 0].argsort()]
    group = np.cumsum(np.diff(peaks[:, 0], prepend=-1) > apart_da) - 1
    heights = np.bincount(group, peaks[:, 1])
    return np.column_stack(
        [np.bincount(group, peaks.prod(axis=1)) / heights, heights])


def _isotopes(true: Reference) -> Matrix:
    peaks = np.array([[float(true.fields["precursormz"]), 1]])
    for element, count in re.findall(r"([A-Z][a-z]?)(\d*)",
                                     true.fields["formula"]):
        if element in ISOTOPES:
            shift, ratio = ISOTOPES[element]
            for _ in range(int(count or 1)):
                peaks = _summed(np.vstack(
                    [peaks, peaks * [1, ratio] + [shift, 0]]), 0.1)[:6]
    return peaks


def _spectrum(records: list[Reference], rng: np.random.Generator) -> Matrix:
    """At one collision energy, or stepped over all. Its sum is 1."""
    if rng.random() < 0.5:
        records = [records[rng.integers(len(records))]]
    peaks = np.vstack([record.peaks / [1, record.peaks[:, 1].sum()]
                       for record in records])
    return _summed(peaks[peaks[:, 1] > 0] / [1, len(records)], 0.005)


def _scan(seconds: float, peaks: Matrix, polarity: str, precursor: float,
          rng: np.random.Generator) -> str:
    stray = np.column_stack([rng.uniform(50, 900, 8),
                             FLOOR * rng.uniform(1, 1.5, 8)])
    mz, heights = (np.vstack([peaks, stray]) if polarity else peaks).T
    heights = heights + rng.normal(0, FLOOR / 4 + 0.05 * heights)
    mz = mz * rng.normal(1, 5e-6 if precursor else 2e-6, len(mz))
    pairs = np.column_stack([mz, heights])[mz.argsort()]
    pairs = pairs[pairs[:, 1] > FLOOR]
    return (
        f'<scan msLevel="{2 if precursor else 1}" centroided="1" '
        f'polarity="{polarity or "+"}" retentionTime="PT{seconds:.2f}S" '
        f'peaksCount="{len(pairs)}">'
        + (f'<precursorMz windowWideness="1">{precursor}</precursorMz>'
           if precursor else "")
        + '<peaks precision="64" byteOrder="network">'
        + base64.b64encode(pairs.astype(">f8").tobytes()).decode()
        + "</peaks></scan>\n")


def _write_run(case: Case, spectra: list[Matrix],
               rng: np.random.Generator) -> None:
    """Data-dependent, or GC-MS. Heights span a factor of 300, so the weakest
    compounds show few fragments."""
    first = case.compounds[0].fields
    polarity = "" if case.is_gc else first["precursortype"][-1]
    heights = FLOOR * 10 ** rng.uniform(1.5, 4, len(spectra))
    ions = ([spectrum / [1, spectrum[:, 1].max()] for spectrum in spectra]
            if case.is_gc else list(map(_isotopes, case.compounds)))
    sigma = SIGMA / 3 if case.is_gc else SIGMA
    scans = []
    for seconds in np.arange(0, SPACING * (len(spectra) + 6), sigma / 3):
        slot = seconds / SPACING - 3
        near = range(max(0, round(slot) - 2),
                     min(len(spectra), round(slot) + 3))
        peaks = np.vstack([[[207, 3 * FLOOR]], *(
            ions[i] * [1, heights[i] * np.exp(
                -((slot - i) * SPACING / sigma) ** 2 / 2)] for i in near)])
        scans.append(_scan(seconds, _summed(peaks, 0.003), polarity, 0, rng))
        if not case.is_gc and slot in near:
            i = round(slot)
            scans.append(_scan(seconds + 0.1, spectra[i] * [1, heights[i]],
                               polarity, ions[i][0, 0], rng))
    (case.folder / "run.mzXML").write_text(
        f"<mzXML><msRun>{''.join(scans)}</msRun></mzXML>")


def cases(library: Path, folder: Path) -> Iterator[Case]:
    """One for each laboratory of 30 compounds or more. Each takes the place of
    the one before in `folder`."""
    references = read_references(library)
    is_gc = "precursormz" not in references[0].fields
    by_laboratory: dict[str, dict[tuple[str, str], list[Reference]]] = (
        defaultdict(lambda: defaultdict(list)))
    for one in references:
        if is_gc or one.fields.get("precursortype") in ("[M+H]+", "[M-H]-"):
            by_laboratory[one.laboratory][one.compound].append(one)
    rng = np.random.default_rng(0)
    for laboratory, by_compound in sorted(by_laboratory.items()):
        if len(by_compound) < 30:
            continue
        own = list(by_compound.values())
        own = [own[i] for i in rng.permutation(len(own))]
        case = Case(folder, is_gc, [records[0] for records in own])
        _write_run(case, [_spectrum(records, rng) for records in own], rng)
        (folder / "library.msp").write_text("\n\n".join(
            one.text for one in references if one.laboratory != laboratory))
        yield case
