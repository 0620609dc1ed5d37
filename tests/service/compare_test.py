"""Correction, filters and statistics, on tables whose answers are known."""
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from support.tables import Study
from support.unmixd import refusal, run


def compare(client, study, **options):
    return client.compare(study.areas, samples=study.sheet, **options).result()


def statistics(result, comparison=None):
    table = result.table("statistics.tsv")
    if comparison:
        table = table[table["comparison"] == comparison]
    return table.set_index("id")


def warned(result, text):
    return [one for one in result.summary.warnings if text in one]


def adjusted(p_values):
    ascending = p_values.sort_values()
    scaled = ascending * len(ascending) / np.arange(1, len(ascending) + 1)
    return scaled[::-1].cummin().reindex(p_values.index)


def repeated_measures(*groups):
    values = np.array(groups)
    k, n = values.shape
    residuals = (values - values.mean(0) - values.mean(1, keepdims=True)
                 + values.mean())
    f = n * values.mean(1).var(ddof=1) / (
        (residuals ** 2).sum() / ((k - 1) * (n - 1)))
    return f, stats.f.sf(f, k - 1, (k - 1) * (n - 1))


def welch(a, b):
    return stats.ttest_ind(a, b, equal_var=False)


def exact_u(a, b):
    return stats.mannwhitneyu(a, b, method="exact")


@pytest.mark.parametrize("paired, ranks, of_two, of_all", [
    (False, False, welch, stats.f_oneway),
    (False, True, exact_u, stats.kruskal),
    (True, False, stats.ttest_rel, repeated_measures),
    (True, True, stats.wilcoxon, stats.friedmanchisquare)])
def test_the_figures_are_scipys(client, paired, ranks, of_two, of_all):
    study = Study(["high", "Ctrl", "low"], each=11, features=40)
    study.change("high", 10, 2)
    if paired:
        study.sheet["subject"] = study.sheet.groupby("class").cumcount()
    result = compare(client, study, rank_test=ranks, skip_correction=True)
    logs = {name: np.log2(study.of(name)) for name in ("Ctrl", "high", "low")}
    for name, test, classes in [("all classes", of_all, list(logs)),
                                ("high vs Ctrl", of_two, ["Ctrl", "high"]),
                                ("low vs high", of_two, ["high", "low"])]:
        found = statistics(result, name)
        p_values = pd.Series({
            feature: test(*(logs[one][feature] for one in classes))[1]
            for feature in study.areas})
        means = pd.DataFrame({one: logs[one].mean() for one in classes})
        folds = (means.max(axis=1) - means.min(axis=1) if len(classes) > 2
                 else means[classes[1]] - means[classes[0]])
        for column, expected in [("p_value", p_values),
                                 ("q_value", adjusted(p_values)),
                                 ("log2_fold_change", folds)]:
            assert dict(found[column]) == pytest.approx(dict(expected),
                                                        rel=1e-5), name


def test_rank_tests_with_ties_or_many_samples_are_scipys(client):
    study = Study(["a", "b", "c"], each=55, features=20)
    study.areas.iloc[:, :10] = study.areas.iloc[:, :10].apply(
        lambda areas: 2 ** np.log2(areas).round())
    study.sheet["pair"] = study.sheet.groupby("class").cumcount()
    logs = [np.log2(study.of(name)) for name in "abc"]

    def signed_ranks(a, b):
        return stats.wilcoxon(a, b, correction=True, method="approx")

    for independent, of_two, of_all in [
            (True, stats.mannwhitneyu, stats.kruskal),
            (False, signed_ranks, stats.friedmanchisquare)]:
        result = compare(client, study, rank_test=True, skip_correction=True,
                         skip_filters=True, ignore_subjects=independent)
        for name, test, count in [("b vs a", of_two, 2),
                                  ("all classes", of_all, 3)]:
            assert list(statistics(result, name)["p_value"]) == pytest.approx(
                [test(*(one[feature] for one in logs[:count]))[1]
                 for feature in study.areas], rel=1e-5)


def test_drift_and_batches_go_and_the_changes_come_out(client):
    study = Study()
    study.change("treated", 20, 3)
    true = study.areas.copy()
    study.drift()
    result = compare(client, study)
    assert list(result.summary.warnings) == []
    figures = result.summary.comparison
    assert figures.median_qc_rsd > 0.2 > 0.07 > figures.median_corrected_qc_rsd
    assert figures.batch_share > 0.4 > 0.1 > figures.corrected_batch_share
    corrected = result.table("areas_corrected.csv").T
    errors = np.log(corrected / true)[study.sheet["type"] == "sample"]
    assert errors.std().median() < 0.04

    quality = result.table("quality_control.tsv").set_index("id")
    qcs = corrected[study.sheet["type"] == "QC"]
    samples = corrected[study.sheet["type"] == "sample"]
    for column, expected in [("corrected_qc_rsd", qcs.std() / qcs.mean()),
                             ("d_ratio", qcs.std() / samples.std())]:
        assert dict(quality[column]) == pytest.approx(dict(expected), abs=1e-4)
    found = statistics(result, "treated vs control")
    assert (found["q_value"][:20] <= 0.05).all()
    assert (found["q_value"][20:] <= 0.05).sum() <= 3
    assert set(found["cells"]) == {16}
    assert "leave-one-out" in result.read("methods.txt").decode()

    scores = result.table("pca_scores.tsv").set_index("sample")
    logs = np.log(corrected.loc[scores.index])
    u, s, _ = np.linalg.svd((logs - logs.mean()) / logs.std())
    assert list(scores["pc1"].abs()) == pytest.approx(
        list(abs(u[:, 0] * s[0])), abs=0.01)
    assert set(scores["type"]) == {"sample", "qc"}


def test_shuffled_classes_give_next_to_nothing(client):
    study = Study(each=4, features=400)
    study.drift()
    # Half of the cells of half of the rows lie under their limit.
    faint = study.areas.iloc[:, 200:]
    study.areas.iloc[:, 200:] = faint.where(faint > faint.median(), 0)
    is_sample = study.sheet["type"] == "sample"
    p_values = []
    for _ in range(5):
        study.sheet.loc[is_sample, "class"] = study.random.permutation(
            study.sheet["class"][is_sample])
        found = statistics(compare(client, study, skip_filters=True))
        assert (found["q_value"] <= 0.05).sum() <= 1
        p_values.append(found["p_value"])
    assert (pd.concat(p_values) <= 0.05).mean() < 0.06


@pytest.mark.parametrize("absent", [0, np.nan])
def test_an_absent_cell_lies_under_a_limit(client, absent):
    study = Study(each=4)
    treated = study.of("treated").index
    study.areas.iloc[:, :2] *= 1e8 / study.areas.iloc[:, :2].max()
    study.areas.loc[treated, "f0"] = absent
    study.areas.loc[treated[0], "f1"] = absent
    found = statistics(compare(client, study, skip_correction=True))
    assert found["log2_fold_change"]["f0"] < -8
    assert found["p_value"].idxmin() == "f0"
    assert list(found["absent_cells"][:3]) == [4, 1, 0]
    areas = study.areas["f1"]
    logs = np.log2(areas.where(areas > 0, areas[areas > 0].min() / 5))
    assert found["log2_fold_change"]["f1"] == pytest.approx(
        logs[treated].mean() - logs[study.of("control").index].mean(), 1e-5)


def test_a_studys_empty_cell_was_not_measured(client, tmp_path):
    study = Study()
    study.areas.loc[study.of("treated").index[:3], "f0"] = np.nan
    table = study.areas.T.set_axis([f"{10 + i} {name}" for i, name in
                                    enumerate(study.areas)])
    table.to_csv(tmp_path / "areas.csv", index_label="compound/run")
    found = statistics(client.compare(tmp_path / "areas.csv",
                                      samples=study.sheet).result())
    assert list(found.loc[10, ["name", "cells", "absent_cells"]]) == [
        "f0", 13, 0]


def test_each_row_that_is_left_out_says_why(client):
    study = Study()
    study.areas.loc["blank", "f0"] = study.areas["f0"].max()
    study.areas.loc[study.of("control").index[3:], "f1"] = 0
    study.areas.loc[study.of("treated").index, "f1"] = 0
    study.areas.loc[study.of("pool").index[::2], "f2"] *= 4
    result = compare(client, study)
    quality = result.table("quality_control.tsv").set_index("id")
    assert dict(quality["left_out"].dropna()) == {
        "f0": "in_blanks", "f1": "seldom_present", "f2": "qc_rsd"}
    kept = list(study.areas.columns[3:])
    assert list(result.table("areas_filtered.csv").index) == kept
    assert list(statistics(result).index) == kept
    assert len(result.table("areas_corrected.csv")) == len(quality)
    loose = compare(client, study, max_blank_ratio=5, min_present_share=0.375,
                    max_qc_rsd=2)
    assert loose.summary.comparison.tested_rows == len(quality)
    assert "RSD of at most 200%" in loose.summary.comparison.methods
    assert warned(compare(client, study, max_qc_rsd=0.01), "--max-qc-rsd")


@pytest.mark.parametrize("options", [
    {"normalize_by": "amount"}, {"normalize_by": "pqn"},
    {"internal_standards": "f0, f1"}])
def test_dilution_is_taken_off(client, options):
    study = Study()
    study.areas.loc[study.sheet["type"] != "blank", ["f0", "f1"]] = 1e5
    true = study.areas.copy()
    is_sample = study.sheet["type"] == "sample"
    study.sheet["amount"] = pd.Series(
        study.random.uniform(0.5, 2, len(true)), true.index)[is_sample]
    study.areas = true.mul(study.sheet["amount"].fillna(1), axis=0)
    assert np.log(study.areas / true)[is_sample].std().min() > 0.25
    result = compare(client, study, **options)
    errors = np.log(result.table("areas_corrected.csv").T / true)[is_sample]
    assert errors.std().median() < 0.05
    assert ("f0" in statistics(result).index) != ("internal_standards"
                                                  in options)


def test_too_few_qcs_leave_the_areas_alone(client):
    study = Study(each=3)
    study.drift()
    study.keep(study.sheet.index.drop(study.of("pool").index[3:]))
    result = compare(client, study)
    assert warned(result, "takes 4 pooled QCs, and the study has 3")
    assert result.table("areas_corrected.csv").T.to_numpy() == pytest.approx(
        study.areas.to_numpy(), rel=1e-5)
    assert "neither corrected" in result.summary.comparison.methods


def test_a_failed_qc_bends_no_curve(client):
    study = Study(each=12)
    failed = study.of("pool").index[2]
    study.areas.loc[failed] /= 20
    result = compare(client, study)
    assert warned(result, failed)
    assert result.summary.comparison.rows_over_qc_rsd == 0
    change = result.table("areas_corrected.csv").T / study.areas
    assert np.log(change).abs().quantile(0.9).median() < 0.03


def test_a_second_pool_is_noticed(client):
    study = Study()
    later = study.sheet.query("type == 'QC' and batch == 2").index
    study.areas.loc[later] *= study.random.lognormal(0, 0.5, 100)
    assert warned(compare(client, study), "all QCs are of one pool")


def test_what_weakens_a_design_is_said(client):
    study = Study(["control", "treated", "STD mix"])
    sheet = study.sheet
    sheet.loc[study.of("treated").index, "batch"] = 3
    sheet.loc[study.of("control").index[0], "class"] = "contorl"
    sheet.loc["s0", "batch"] = 11
    result = compare(client, study, internal_standards="nothing")
    assert warned(result, "alone in their batch: s0.")
    for text in ("in different batches: treated vs control", "no QC near them",
                 '"STD mix"', 'one sample or subject: "contorl"', '"nothing"'):
        assert warned(result, text), text
    assert set(statistics(result)["comparison"]) == {"treated vs control"}


def test_a_subjects_replicates_count_once(client):
    study = Study()
    study.sheet["subject"] = study.sheet["class"] + (
        study.sheet.groupby("class").cumcount() // 2).astype(str)
    found = statistics(compare(client, study, skip_correction=True))
    means = [np.log2(study.of(name)["f0"]).groupby(study.sheet["subject"]
                                                   ).mean()
             for name in ("control", "treated")]
    assert found["p_value"]["f0"] == pytest.approx(welch(*means)[1], 1e-5)


def test_an_ms_dial_table_needs_no_sheet(client, tmp_path):
    study = Study()
    study.drift()
    sheet = study.sheet.assign(type=study.sheet["type"].replace(
        {"sample": "Sample", "blank": "Blank"}))
    rows = [["", "", "", title, *sheet[column]] for title, column in [
        ("Class", "class"), ("File type", "type"),
        ("Injection order", "order"), ("Batch ID", "batch")]]
    rows.append(["Alignment ID", "Average Rt(min)", "Average Mz",
                 "MS/MS spectrum", *sheet.index])
    rows += [[i, 1.5, 100 + i, "null", *study.areas[name]]
             for i, name in enumerate(study.areas)]
    pd.DataFrame(rows).to_csv(tmp_path / "height.txt", sep="\t", index=False,
                              header=False)
    done = run("unmix", "compare", tmp_path / "height.txt", "--out", tmp_path,
               UNMIX_SERVER="")
    assert done.stderr == ""
    assert "treated vs control (Welch's t-test)" in done.stdout
    found = pd.read_csv(tmp_path / "statistics.tsv", sep="\t")
    assert list(found["p_value"]) == list(
        statistics(compare(client, study))["p_value"])


def test_logarithms_are_noticed_and_can_be_given(client):
    study = Study()
    study.keep(study.sheet.index.drop("blank"))
    expected = statistics(compare(client, study))["log2_fold_change"]
    study.areas = np.log10(study.areas)
    assert warned(compare(client, study), "--log-base")
    assert list(statistics(compare(client, study, log_base=10))[
        "log2_fold_change"]) == pytest.approx(list(expected), abs=1e-5)


def test_metaboanalyst_gets_classes_and_plain_unique_names(client):
    study = Study(["WT", "Δfaah", "odd"])
    study.keep(study.sheet.index.drop(study.of("odd").index[2:]))
    study.areas.loc[study.of("WT").index[0], "f2"] = 0
    study.areas = study.areas.rename(columns={"f0": "β-Ala", "f1": "beta-Ala"})
    result = compare(client, study)
    assert result.read("metaboanalyst.csv").isascii()
    table = result.table("metaboanalyst.csv")
    assert dict(table.columns.get_level_values("class").value_counts()) == {
        "WT": 8, "Deltafaah": 8}
    assert table.index.is_unique and table.index[0] == "beta-Ala"
    assert table.isna().to_numpy().sum() == 1


def test_options_that_the_table_does_not_bear_out_are_refused(client):
    study = Study()
    for options, text in [({"control": "ctrl"}, "one of: control, treated"),
                          ({"normalize_by": "amount"}, 'column "amount"'),
                          ({"max_qc_rsd": 30}, "0.3 for 30%")]:
        assert text in str(refusal(compare, client, study, **options))
    assert "--samples" in str(refusal(
        lambda: client.compare(study.areas).result()))
    study.areas.iloc[2, 5] = -1
    assert '"f5" is -1' in str(refusal(compare, client, study))
