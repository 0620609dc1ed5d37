"""Spectra, sheets and columns, from the files to the factors."""
import numpy as np
import pandas as pd

from support.unmixd import run


def write_spectrum(path, first_ppm, points, heights):
    ppm = np.linspace(first_ppm, 0, points)
    values = sum(height * np.exp(-((ppm - shift) / 0.1) ** 2)
                 for shift, height in zip((2.5, 7.5), heights))
    path.write_text("\n".join([
        f"##TITLE={path.stem}", "##JCAMP-DX=5.01", "##DATA TYPE=NMR SPECTRUM",
        "##XUNITS=PPM", f"##FIRSTX={first_ppm}", "##LASTX=0",
        f"##NPOINTS={points}", "##XYDATA=(X++(Y..Y))",
        *(f"{x:.6f} {y:.4f}" for x, y in zip(ppm, values)), "##END="]))
    return path


def test_files_of_spectra_on_different_axes_make_one_matrix(client, tmp_path):
    heights = [(100, 0), (60, 40), (0, 100), (30, 90)]
    files = [write_spectrum(tmp_path / f"rat{i}.jdx", 10 + i / 50, 500 + i,
                            own) for i, own in enumerate(heights)]
    result = client.factorize(files, rank=2, simplest_spectra=True).result()
    amounts = result.table("amounts.csv")
    assert list(amounts.index) == [file.stem for file in files]
    peaks = result.table("peaks.tsv")
    shifts = peaks["position"].astype(float)
    assert sorted(shifts.round(1)) == [2.5, 7.5]
    ordered = amounts[peaks["component"][shifts.argsort()]]
    assert np.allclose(ordered, heights, atol=2)
    done = run("unmix", "factorize", *files, "--rank", 2, "--simplest-spectra",
               "--out", tmp_path / "out")
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "out/amounts.csv").read_bytes() == result.read(
        "amounts.csv")


def test_a_sheet_sets_blanks_and_qcs_aside(client):
    random = np.random.default_rng(0)
    amounts = np.array([[1, 0.1]] * 6 + [[0.1, 1]] * 6 + [[0.5, 0.5], [0, 0]])
    table = pd.DataFrame(
        amounts @ random.random((2, 20)) * random.normal(1, 0.03, (14, 20)),
        index=[f"s{i}" for i in range(14)],
        columns=[f"f{i}" for i in range(20)]).assign(solvent=5.0, extra=1.0)
    table.loc["s13", "extra"] = 0
    sheet = pd.DataFrame({
        "sample": table.index, "type": [""] * 12 + ["PooledQC", "blank"],
        "sex": ["f", "m"] * 7, "diet": ["fat"] * 6 + ["lean"] * 6 + [""] * 2})
    options = {"samples": sheet, "class_column": "diet", "rank": 2,
               "keep_columns": "solvent", "drop_columns": ["extra", "f0"]}
    result = client.classify(table, **options).result()
    assert result.summary.classify.class_agreement == 1
    clusters = result.table("clusters.tsv").set_index("sample")["cluster"]
    assert list(clusters.index) == list(table.index[:13])
    assert clusters["s12"] == 0 and clusters.nunique() == 3
    assert list(result.table("spectra.csv")) == list(table.columns[1:20])
    members = client.bicluster(table, **options).result().table(
        "biclusters.tsv")
    assert not {"s12", "s13", "solvent"} & set(members["name"])
    kept = client.classify(table, keep_blanks_and_qcs=True, **options).result()
    assert (kept.table("clusters.tsv")["cluster"] > 0).sum() == 14
