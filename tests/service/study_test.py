"""Studies of several runs, from the request to the files that they leave."""
import io
import shutil

import numpy as np
import pandas as pd
import pytest

from support.unmixd import refusal, run, state_of, wait_until

RUNS = 8


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    folder = tmp_path_factory.mktemp("case")
    done = run("unmix", "simulate", "--runs", RUNS, "--compounds", 60,
               "--run-seconds", 60, "--out", folder, UNMIX_SERVER="")
    assert done.returncode == 0, done.stderr
    return folder


def runs_of(case, count=RUNS):
    return [case / f"run_{number + 1}.mzML" for number in range(count)]


def study(client, case, runs=None, **options):
    return client.identify(runs or runs_of(case), case / "library.msp",
                           **options)


def outputs(server):
    return {path.name: path.stat().st_ino
            for path in server.folder.glob("tasks/*/*")}


def test_the_tables_agree_with_the_truth_and_with_each_other(client, case):
    result = study(client, case, samples=case / "samples.csv").result()
    areas = result.table("areas.csv")
    truth = pd.read_csv(case / "true_areas.csv", index_col=0)
    assert list(areas.columns) == list(truth.columns)
    compounds = result.table("compounds.tsv")
    named = compounds["name"].isin(truth.index).to_numpy()
    assert named.sum() >= 55
    ratios = areas[named].to_numpy() / truth.loc[compounds["name"][named]]
    assert np.quantile(ratios, [0.05, 0.95]) == pytest.approx(1, abs=0.15)
    assert list(compounds["top_run"][named]) == list(
        areas[named].idxmax(axis=1))
    assert list(compounds["area"]) == pytest.approx(
        list(areas.max(axis=1)), rel=0.01)
    long = result.table("measurements.tsv")
    assert long.pivot(index="id", columns="sample", values="area").to_numpy(
        ) == pytest.approx(areas.to_numpy())
    runs = result.table("runs.tsv")
    assert list(runs["class"]) == ["control", "treated"] * 4
    assert list(runs["detected"]) == list(
        long[long["presence"] == "detected"].groupby("sample").size())


def test_mztab_has_an_assay_for_each_run_and_a_variable_for_each_class(
        client, case):
    sheet = pd.DataFrame({"run": [f"run_{n}" for n in (1, 2, 3, 4)],
                          "class": ["a, b", "QC", "a, b", "blank"]})
    result = study(client, case, runs_of(case, 4), samples=sheet).result()
    lines = [line.split("\t") for line in
             result.read("compounds.mzTab").decode().splitlines()]
    metadata = {line[1]: line[2:] for line in lines if line[0] == "MTD"}
    assert metadata["study_variable[1]"] == ["a, b"]
    assert metadata["study_variable[1]-assay_refs"] == ["assay[1]|assay[3]"]
    assert metadata["assay[4]-ms_run_ref"] == ["ms_run[4]"]
    for header, kind in (("SFH", "SMF"), ("SMH", "SML")):
        rows = [line for line in lines if line[0] in (header, kind)]
        assert len(set(map(len, rows))) == 1
        table = pd.read_csv(io.StringIO("\n".join(map("\t".join, rows))),
                            sep="\t")
        assays = table.filter(regex=r"^abundance_assay").to_numpy()
        assert assays.shape[1] == 4
    assert assays == pytest.approx(result.table("areas.csv").to_numpy(),
                                   rel=1e-4)
    assert list(table["abundance_study_variable[1]"]) == pytest.approx(
        list(assays[:, [0, 2]].mean(axis=1)), rel=1e-4)


def test_one_job_goes_from_runs_and_a_sheet_to_the_other_programs(
        client, case):
    names = [f"run_{n}" for n in range(1, RUNS + 1)]
    sheet = pd.DataFrame({"run": names, "order": range(RUNS), "batch": "A",
                          "class": ["QC", "ill", "QC", "WT"] * 2})
    job = study(client, case, samples=sheet, max_qc_rsd=0.5)
    result = job.result()
    assert result.summary.comparison.drift_corrected_rows > 50
    assert "library.msp by their MS2" in result.summary.comparison.methods
    compounds = result.table("compounds.tsv").set_index("id")
    corrected = result.table("areas_corrected.csv")
    areas = result.table("areas.csv")
    assert list(corrected.index) == list(areas.index)
    assert not corrected.equals(areas)
    statistics = result.table("statistics.tsv")
    assert set(statistics["comparison"]) == {"ill vs WT"}

    quant = result.table("gnps_quant.csv").set_index("row ID")
    metadata = result.table("gnps_metadata.tsv")
    assert list(metadata["filename"]) == [f"{name}.mzML" for name in names]
    assert list(metadata["ATTRIBUTE_class"]) == list(sheet["class"])
    assert quant.loc[compounds.index, metadata["filename"] + " Peak area"
                     ].to_numpy() == pytest.approx(corrected.to_numpy(), 1e-4)
    edges = result.table("gnps_edges.csv")
    assert len(edges) > 0
    assert sorted([*compounds.index, *edges["ID2"]]) == sorted(quant.index)
    maf = result.table("m_unmix_maf.tsv")
    assert list(maf.columns[21:]) == names
    assert maf[["metabolite_identification", "mass_to_charge",
                "retention_time"]].notna().all(axis=None)
    assert list(maf["reliability"]) == [
        f"MSI:{level}" for level in compounds["msi_level"]]

    anew = client.annotate(job, case / "library.msp").result()
    for name in ("statistics.tsv", "areas_corrected.csv", "runs.tsv"):
        assert anew.read(name) == result.read(name)
    again = client.compare(job, max_qc_rsd=0.5, control="ill").result()
    turned = again.table("statistics.tsv")
    assert list(turned["id"]) == list(statistics["id"])
    assert list(-turned["log2_fold_change"]) == pytest.approx(
        list(statistics["log2_fold_change"]), abs=1e-3)


def test_internal_standards_of_the_list_normalize_the_study(client, case):
    truth = pd.read_csv(case / "truth.tsv", sep="\t").nlargest(1, "height")
    standards = truth[["mz", "rt_seconds"]].assign(
        name="d4-spike", internal_standard="yes").reset_index(drop=True)
    result = study(client, case, runs_of(case, 4), standards=standards,
                   normalize_by="internal_standards").result()
    spike = result.table("areas_corrected.csv").filter(like="d4-spike", axis=0)
    assert len(set(spike.iloc[0])) == 1
    assert "internal standards (d4-spike)" in result.summary.comparison.methods


def test_a_comparison_that_cannot_be_made_is_refused(client, case):
    assert "for several runs" in str(refusal(
        study, client, case, runs_of(case, 1), rank_test=True))
    job = study(client, case, samples=case / "samples.csv", control="sham")
    assert "control, treated" in str(refusal(job.result))


def test_other_analyses_take_the_areas_as_a_file_or_by_the_job(
        client, server, case, tmp_path):
    job = study(client, case, samples=case / "samples.csv")
    job.result().save(tmp_path)
    options = {"rank": 2, "clusters": 2, "transform": "sqrt"}
    by_job = client.classify(job, **options).result()
    assert by_job.summary.classify.rows == RUNS
    assert by_job.summary.classify.HasField("class_agreement")
    for sheet in (tmp_path / "runs.tsv", case / "samples.csv"):
        assert client.classify(tmp_path / "areas.csv", samples=sheet, **options
                               ).result().read("clusters.tsv") == by_job.read(
                                   "clusters.tsv")
    done = run("unmix", "bicluster", job.name, "--rank", 2, "--server",
               server.address, "--out", tmp_path / "biclusters", "--truth",
               case / "samples.csv")
    assert done.returncode == 0, done.stderr
    assert "run_2" in (tmp_path / "biclusters" / "biclusters.tsv").read_text()


@pytest.mark.parametrize("names", [["001", "002", "003", "9"],
                                   ["mz", "=1", "std", "class"]])
def test_odd_names_and_gaps_do_not_mislead_the_next_analysis(
        client, case, tmp_path, names):
    client.simulate(compounds=20, run_seconds=30).result().save(tmp_path)
    job = study(client, case, [
        shutil.copy(path, tmp_path / f"{name}.mzML") for name, path in
        zip(names, [*runs_of(case, 3), tmp_path / "run.mzML"])])
    stranger = job.result().table("areas.csv")[names[-1]]
    assert stranger.isna().any() and (stranger == 0).any()
    job.result().save(tmp_path)
    for matrix in (job, tmp_path / "areas.csv"):
        for analysis in (client.factorize, client.classify, client.bicluster):
            amounts = analysis(matrix, rank=2).result().table("amounts.csv")
            assert list(amounts.index) == names


def test_only_a_finished_study_of_ones_own_stands_for_a_matrix(server, case):
    owner = server.client(server.token("lipids"))
    job = study(owner, case, runs_of(case, 2))
    job.result()
    stranger = server.client(server.token("sugars"))
    assert refusal(stranger.classify, job.name).reason == "JOB_NOT_FOUND"
    single = study(owner, case, runs_of(case, 1))
    single.result()
    assert "no table of areas" in str(refusal(owner.classify, single))


def test_an_unreadable_run_is_named_and_the_user_decides(case, tmp_path):
    (tmp_path / "cut.mzML").write_bytes(runs_of(case)[2].read_bytes()[:99999])
    (tmp_path / "empty.mzML").touch()
    command = ["identify", tmp_path / "cut.mzML", *runs_of(case, 2),
               "--library", case / "library.msp", "--out", tmp_path / "out"]
    done = run("unmix", *command)
    assert done.returncode == 3
    assert "cut.mzML" in done.stderr
    assert "--skip-unreadable-runs" in done.stderr
    done = run("unmix", *command, tmp_path / "empty.mzML",
               "--skip-unreadable-runs")
    assert done.returncode == 0, done.stderr
    assert "cut.mzML" in done.stderr and "empty.mzML" in done.stderr
    runs = pd.read_csv(tmp_path / "out" / "runs.tsv", sep="\t")
    assert list(runs["sample"][runs["error"].notna()]) == ["cut", "empty"]
    assert list(pd.read_csv(tmp_path / "out" / "areas.csv").columns) == [
        "compound/run", "run_1", "run_2"]


def test_a_restart_repeats_only_the_unfinished_tasks(start, case):
    server = start(workers=1)
    client = server.client()
    many = runs_of(case) * 8
    job = study(client, case, many)
    wait_until(lambda: len(outputs(server)) >= 3)
    server.stop(9)
    before = outputs(server)
    server.start()
    after = wait_until(
        lambda: len(now := outputs(server)) > len(before) + 2 and now)
    assert before.items() < after.items()
    resumed = job.result()
    whole = study(start(folder="other").client(), case, many).result()
    for name in ("areas.csv", "spectra.msp", "compounds.tsv"):
        assert resumed.exports[name].sha256 == whole.exports[name].sha256
    wait_until(lambda: not list(server.folder.glob("tasks/*")))


def test_a_cancelled_study_leaves_no_outputs(client, server, case):
    job = study(client, case, runs_of(case) * 30)
    wait_until(lambda: outputs(server))
    job.cancel()
    assert state_of(job) == "CANCELLED"
    wait_until(lambda: not list(server.folder.glob("tasks/*")))


def test_resolve_takes_any_collection_of_runs(client, case):
    runs = runs_of(case, 3)
    for given in (iter(runs), pd.Series(runs),
                  [client.upload(runs[0]), *runs[1:]]):
        assert len(client.resolve(given).result().summary.study.runs) == 3
    assert "several runs" in str(
        refusal(client.resolve, runs[0], samples=case / "samples.csv"))


def test_the_filter_on_detections_says_what_it_left_out(case, tmp_path):
    other = tmp_path / "other"
    run("unmix", "simulate", "--compounds", 10, "--run-seconds", 60,
        "--seed", 9, "--out", other)
    done = run("unmix", "resolve", *runs_of(case, 3), other / "run.mzML",
               "--min-detected-share", 0.5, "--out", tmp_path / "out")
    assert done.returncode == 0, done.stderr
    assert "left out by --min-detected-share" in done.stdout
    rows = pd.read_csv(tmp_path / "out" / "compounds.tsv", sep="\t")
    assert len(rows) > 50
    assert rows["detected"].min() >= 2
