"""The options and figures of peak finding, from the flag to the files."""
import json

import numpy as np
import pandas as pd
import pytest

from support.runs import write_mzxml
from support.unmixd import LIBRARY, refusal, run

NEW_COLUMNS = ["quality", "signal_to_noise", "width_seconds"]
each_analysis = pytest.mark.parametrize("analysis", ["identify", "resolve"])


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    folder = tmp_path_factory.mktemp("case")
    done = run("unmix", "simulate", "--runs", 2, "--compounds", 20,
               "--run-seconds", 60, "--out", folder, UNMIX_SERVER="")
    assert done.returncode == 0, done.stderr
    return folder


def pair_of_ions(path, seed):
    """Two centroids so near that, as a profile, they are one peak."""
    random = np.random.default_rng(seed)
    scans = []
    for seconds in np.arange(0, 60, 0.5):
        level = 1e6 * np.exp(-((seconds - 30) / 3) ** 2)
        for ms_level, ions in ((1, [200.0, 200.1]), (2, [60.0, 80.0])):
            mz = np.append(ions * random.normal(1, 1e-6, 2),
                           random.uniform(300, 500, 10))
            heights = np.append(level * random.normal([1, 0.8], 0.02),
                                random.uniform(100, 200, 10))
            scans.append((seconds + (ms_level - 1) / 4, ms_level,
                          mz[heights > 100], heights[heights > 100]))
    return write_mzxml(path, scans)


@each_analysis
def test_the_flags_are_recorded_as_given(analysis, case, tmp_path):
    given = {"noise_level": 1234, "relative_noise": 0.07, "min_height": 5,
             "mass_resolution": "accurate", "spectrum_mode": "centroid",
             "min_quality": 0.25}
    flags = [f"--{name.replace('_', '-')}={value}"
             for name, value in given.items()]
    done = run("unmix", analysis, case / "run_1.mzML", "--library",
               case / "library.msp", *flags, "--keep-doubtful", "--out",
               tmp_path, UNMIX_SERVER="")
    assert done.returncode == 0, done.stderr
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert {name: summary["options"][name] for name in given} == given
    assert summary["options"]["keep_doubtful"] is True
    peaks = summary["peaks"]
    assert peaks.get("explained_share") == (
        peaks["explained_tall_peaks"] / peaks["tall_peaks"]
        if peaks["tall_peaks"] else None)


@each_analysis
def test_an_option_out_of_range_is_refused_by_name(analysis, client, case):
    for name, value in (("noise_level", 0), ("relative_noise", 2),
                        ("min_height", -1), ("min_quality", 1.5),
                        ("mass_resolution", 9), ("spectrum_mode", 9)):
        error = refusal(getattr(client, analysis), case / "run_1.mzML",
                        libraries=case / "library.msp", **{name: value})
        assert f"{name} is {value}" in str(error)


@each_analysis
@pytest.mark.parametrize("runs, last_released", [(1, "component"),
                                                 (2, "qc_rsd")])
def test_the_new_columns_follow_the_released_ones(
        analysis, runs, last_released, client, case):
    result = getattr(client, analysis)(
        sorted(case.glob("run_*.mzML"))[:runs],
        libraries=case / "library.msp").result()
    table = result.table("compounds.tsv")
    assert table.columns.get_loc("component") == 24
    first = table.columns.get_loc(last_released) + 1
    assert list(table.columns[first:first + 3]) == list(NEW_COLUMNS)
    assert len(table) > 10
    for name, step in zip(NEW_COLUMNS, (0.001, 0.1, 0.01)):
        assert pd.api.types.is_float_dtype(table[name])
        assert all(compound.HasField(name) for compound in result.compounds)
        assert list(table[name]) == pytest.approx(
            [getattr(compound, name) for compound in result.compounds],
            abs=step)


@each_analysis
@pytest.mark.parametrize("runs", [1, 2])
def test_the_spectrum_mode_decides_how_runs_are_read(
        analysis, runs, client, tmp_path):
    paths = [pair_of_ions(tmp_path / f"{i}.mzXML", i) for i in range(runs)]
    (tmp_path / "a.msp").write_bytes(LIBRARY)
    for mode, masses in (("centroid", [200, 200.1]), ("profile", [200.04])):
        ions = getattr(client, analysis)(
            paths, libraries=tmp_path / "a.msp", spectrum_mode=mode,
            mass_resolution="accurate", ms1_tolerance_ppm=50,
            keep_doubtful=True).result().table("ions.tsv")
        assert sorted(ions.mz[ions.mz < 250]) == pytest.approx(masses,
                                                               abs=0.01)
