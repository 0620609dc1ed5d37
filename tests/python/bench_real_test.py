"""The measure of `./run bench real`, on runs whose answers are known."""
import gzip

import numpy as np
import pandas as pd
import pytest
from scipy.io import netcdf_file

import real
from support.runs import write_mzxml
from support.unmixd import run

SECONDS = np.arange(0, 200, 0.5)
FLOOR = 1000
# The m/z, apex, standard deviation in seconds and height of each peak.
PEAKS = [(101.02, 40, 1, 1e6), (101.02, 50, 1, 2e5), (122.04, 80, 0.5, 1e5),
         (143.06, 100, 10, 1e6), (164.08, 150, 1.5, 8e3)]
GOOD = [(mz, apex, height) for mz, apex, _, height in PEAKS]
FALSE = {"constant": (201.1, 60, 5e4), "between dips": (222.1, 100, 5e4),
         "flickering": (243.1, 120, 1e3), "spike": (264.1, 70, 1e6),
         "ripple": (285.1, 102, 2e4), "no such ion": (306.1, 40, 1e5),
         "on a tail": (143.06, 122, 1e5), "wrong time": (122.04, 90, 1e5)}


def bell(apex, sigma):
    return np.exp(-((SECONDS - apex) / sigma) ** 2 / 2)


def scans():
    traces = {201.1: 5e4, 222.1: 5e4 * (1 - bell(94, 1.5) - bell(106, 1.5)),
              243.1: FLOOR, 264.1: 1e6 * (SECONDS == 70),
              285.1: 5e4 * (1 + 0.4 * np.sin(SECONDS * np.pi / 4 + np.pi))}
    for mz, apex, sigma, height in PEAKS:
        traces[mz] = traces.get(mz, 0) + height * bell(apex, sigma)
    random = np.random.default_rng(0)
    clean = np.column_stack(np.broadcast_arrays(*traces.values()))
    noisy = random.normal(clean, np.hypot(0.08 * clean, FLOOR / 4))
    mz = random.normal(1, 2e-6, clean.shape) * list(traces)
    return [(seconds, 1, masses[heights > FLOOR], heights[heights > FLOOR])
            for seconds, masses, heights in zip(SECONDS, mz, noisy)]


def centroids(folder):
    return write_mzxml(folder / "run.mzXML", scans())


def profiles(folder):
    steps = np.arange(-6, 7)
    return write_mzxml(folder / "run.mzXML", [
        (seconds, level, np.add.outer(mz, 0.002 * steps).ravel(),
         np.outer(heights, np.exp(-steps ** 2 / 8)).ravel())
        for seconds, level, mz, heights in scans()])


def nominal_masses(folder):
    _, _, mz, heights = zip(*scans())
    counts = np.array([len(masses) for masses in mz], np.int32)
    with netcdf_file(folder / "run.cdf", "w") as andi:
        for name, values in (
                ("mass_values", np.round(np.concatenate(mz))),
                ("intensity_values", np.concatenate(heights)),
                ("scan_acquisition_time", SECONDS), ("point_count", counts),
                ("scan_index", np.cumsum(counts, dtype=np.int32) - counts)):
            andi.createDimension(name, len(values))
            andi.createVariable(name, values.dtype, [name])[:] = values
    return folder / "run.cdf"


def check(path, rows):
    table = pd.DataFrame(rows, columns=["mz", "rt_seconds", "height"])
    for name in ("compounds.tsv", "ions.tsv"):
        table.to_csv(path.parent / name, sep="\t", index_label="id")
    return real.check_result(path, path.parent)


@pytest.mark.parametrize("write", [centroids, profiles, nominal_masses])
def test_it_tells_good_rows_from_false_ones(write, tmp_path):
    score, rows = check(write(tmp_path), GOOD + list(FALSE.values()))
    assert all(row.has_recorded_height() for row in rows[:len(GOOD)])
    assert [name for name, row in zip(FALSE, rows[len(GOOD):])
            if row.peak] == []
    assert (score.rows, score.peaks, score.right_heights) == (13, 5, 5)


def test_it_notices_wrong_heights(tmp_path):
    score, _ = check(centroids(tmp_path), [
        (mz, apex, height * factor) for mz, apex, height in GOOD
        for factor in (0.2, 1, 3)])
    assert (score.peaks, score.right_heights) == (15, 5)


def test_it_notices_tall_peaks_that_no_row_lists(tmp_path):
    path = centroids(tmp_path)
    whole, _ = check(path, GOOD)
    assert whole.listed_tall_peaks == whole.tall_peaks >= 3
    # The isomer that is left does not stand in for the taller one.
    assert check(path, GOOD[1:])[0].listed_tall_peaks == whole.tall_peaks - 1
    assert check(path, [])[0].listed_tall_peaks == 0


def test_a_folder_gets_a_line_for_each_run_and_a_total(tmp_path, capsys):
    assert run("unmix", "simulate", "--kind", "lcms", "--compounds", 20,
               "--out", tmp_path).returncode == 0
    (tmp_path / "copy.mzML.gz").write_bytes(
        gzip.compress((tmp_path / "run.mzML").read_bytes()))
    (tmp_path / "broken.mzML").write_text("<mzML")
    assert real.main([str(tmp_path)]) == 1
    printed = capsys.readouterr()
    assert "Not scored: broken.mzML" in printed.err
    lines = [line.split(" | ") for line in printed.out.splitlines()[-3:]]
    assert [line[0] for line in lines] == ["| copy.mzML.gz", "| run.mzML",
                                           "| All 2"]
    assert int(lines[2][1]) == 2 * int(lines[0][1]) >= 38
    assert all(int(lines[2][i].rstrip("%")) >= 95 for i in (2, 3, 5))


def test_it_draws_a_sheet(tmp_path):
    pytest.importorskip("matplotlib")
    centroids(tmp_path)
    assert real.main([str(tmp_path), "--plots", str(tmp_path / "sheets"),
                      "--rows", "3"]) == 0
    assert (tmp_path / "sheets/run.mzXML.png").read_bytes()[1:4] == b"PNG"
