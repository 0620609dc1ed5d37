"""Resolves each run of a folder with default options, and holds the rows
against the raw traces. It needs no known answer."""
from __future__ import annotations

import argparse
import importlib.util
import sys
from dataclasses import astuple, dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import ParseError

import numpy as np

from dia import read_tsv
from product import Server, print_header, print_row, start_server
from raw_scans import RUN_NAME, read_ms1_scans
from raw_traces import RawPeak, RawRun, Trace


@dataclass
class CheckedRow:
    mz: float
    seconds: float
    height: float
    trace: Trace
    # None if the trace has no peak there.
    peak: RawPeak | None

    def has_recorded_height(self) -> bool:
        """Unmixing may give half of a peak to a neighbour, and a fitted apex
        may lie between two scans."""
        return self.peak is not None and (
            (self.peak.top - self.peak.baseline) / 2 <= self.height
            <= 1.5 * self.peak.top)


@dataclass
class Score:
    rows: int = 0
    peaks: int = 0
    right_heights: int = 0
    tall_peaks: int = 0
    listed_tall_peaks: int = 0
    # The rest are the product's own figures.
    own_tall_peaks: int = 0
    own_explained: int = 0
    doubtful: int = 0
    cpu_seconds: float = 0

    def __add__(self, other: Score) -> Score:
        return Score(*(a + b for a, b in zip(astuple(self), astuple(other))))

    def cells(self) -> list[object]:
        def share(part: int, whole: int) -> str:
            return f"{part / whole:.0%}" if whole else ""

        return [self.rows, share(self.peaks, self.rows),
                share(self.right_heights, self.peaks), self.tall_peaks,
                share(self.listed_tall_peaks, self.tall_peaks),
                share(self.own_explained, self.own_tall_peaks), self.doubtful,
                f"{self.cpu_seconds:.1f}"]


def check_result(run: Path, result: Path) -> tuple[Score, list[CheckedRow]]:
    """`result` is the folder with compounds.tsv and ions.tsv."""
    scans = read_ms1_scans(run)
    if not scans:
        raise ValueError("it has no MS1 scan")
    rows = read_tsv(result / "compounds.tsv")
    ions = read_tsv(result / "ions.tsv")
    polarities = sorted({scan.polarity for scan in scans})
    score = Score(rows=len(rows))
    checked = []
    for polarity in polarities:
        raw = RawRun([scan for scan in scans if scan.polarity == polarity])
        times = {}
        for row in rows:
            if len(polarities) > 1 and row["polarity"] != polarity:
                continue
            mz, seconds = float(row["mz"]), float(row["rt_seconds"])
            times[row["id"]] = seconds
            trace = raw.trace(mz)
            checked.append(CheckedRow(mz, seconds, float(row["height"]), trace,
                                      trace.peak_at(seconds)))
        ion_mz, ion_seconds = np.reshape(
            [(float(ion["mz"]), times[ion["id"]]) for ion in ions
             if ion["id"] in times], (-1, 2)).T
        for mz, peak in raw.tall_peaks():
            score.tall_peaks += 1
            score.listed_tall_peaks += bool(np.any(
                (np.abs(ion_mz - mz) <= 1.5 * raw.tolerance_at(mz))
                & (peak.start_seconds <= ion_seconds)
                & (ion_seconds <= peak.end_seconds)))
    score.peaks = sum(row.peak is not None for row in checked)
    score.right_heights = sum(row.has_recorded_height() for row in checked)
    return score, checked


def score_run(server: Server, run: Path) -> tuple[Score, list[CheckedRow]]:
    with TemporaryDirectory() as out:
        before = server.cpu_seconds()
        own = server.analyse("resolve", run, out=Path(out))["peaks"]
        cpu_seconds = server.cpu_seconds() - before
        score, rows = check_result(run, Path(out))
    return score + Score(
        own_tall_peaks=own["tall_peaks"], doubtful=own["doubtful_compounds"],
        own_explained=own["explained_tall_peaks"],
        cpu_seconds=cpu_seconds), rows


def draw_sheet(rows: list[CheckedRow], title: str, path: Path) -> None:
    """Each row is a dot at its time and height, on its raw trace."""
    from matplotlib.figure import Figure

    columns = 6
    lines = -(-len(rows) // columns)
    figure = Figure(figsize=(3 * columns, 2 * lines + 0.5), layout="tight")
    figure.suptitle(f"{title}: orange rows are no peak")
    for place, row in enumerate(rows, 1):
        seconds = row.trace.seconds
        width = 0 if row.peak is None else int(np.sum(
            (row.peak.start_seconds < seconds)
            & (seconds < row.peak.end_seconds)))
        at = int(np.searchsorted(seconds, row.seconds))
        reach = max(60, 6 * width)
        shown = slice(max(0, at - reach), at + reach)
        axes = figure.add_subplot(lines, columns, place)
        axes.plot(seconds[shown], row.trace.intensity[shown], linewidth=0.8,
                  color="#0072b2" if row.peak else "#d55e00")
        axes.plot(row.seconds, row.height, "k.")
        axes.set_ylim(bottom=0)
        axes.set_title(f"m/z {row.mz:.4f} at {row.seconds:.1f} s", fontsize=9)
        axes.tick_params(labelsize=7)
    figure.savefig(path, dpi=90)


def main(arguments: list[str]) -> int:
    """Returns 1 if a run could not be scored."""
    parser = argparse.ArgumentParser("./run bench real", description=__doc__)
    parser.add_argument("folder", type=Path,
                        help="of mzML, mzXML or netCDF files, gzipped or not")
    parser.add_argument("--plots", type=Path, metavar="DIR",
                        help="write a sheet of random rows for each run there")
    parser.add_argument("--rows", type=int, default=48, metavar="N",
                        help="on a sheet; 48 unless given")
    options = parser.parse_args(arguments)
    runs = sorted(path for path in options.folder.glob("*")
                  if RUN_NAME.search(path.name))
    if not runs:
        parser.error(f"{options.folder} holds no mzML, mzXML or netCDF file")
    if options.rows < 1:
        parser.error("--rows must be at least 1")
    if options.plots:
        if not importlib.util.find_spec("matplotlib"):
            parser.error("--plots needs python3-matplotlib")
        options.plots.mkdir(parents=True, exist_ok=True)

    print_header("Real runs", "Run", "Rows", "That are peaks",
                 "Of those, heights as recorded", "Tall raw peaks", "Listed",
                 "`explained_share`", "Doubtful", "CPU (s)")
    total = Score()
    failures = []
    with start_server() as server:
        for run in runs:
            try:
                score, rows = score_run(server, run)
            except (RuntimeError, ValueError, KeyError, ParseError) as error:
                failures.append(f"{run.name}: {str(error).strip()}")
                continue
            print_row(run.name, *score.cells())
            total += score
            if options.plots and rows:
                drawn = np.random.default_rng(0).permutation(len(rows))
                draw_sheet([rows[i] for i in sorted(drawn[:options.rows])],
                           run.name, options.plots / f"{run.name}.png")
    print_row(f"All {len(runs) - len(failures)}", *total.cells())
    for failure in failures:
        print("Not scored:", failure, file=sys.stderr)
    return 1 if failures else 0
