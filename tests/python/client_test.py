import gc
import os
import re

import numpy as np
import pandas as pd
import pytest

import unmix
from support.unmixd import (ROOT, endless, mixtures, refusal, running,
                            state_of)


def test_identify_gives_progress_a_table_and_spectra(client, tmp_path):
    client.simulate(compounds=30, run_seconds=60).result().save(tmp_path)
    job = client.identify(tmp_path / "run.mzML", tmp_path / "library.msp",
                          similarity="cosine", labels={"sample": "S17"})
    assert "unmixing" in [progress.stage for progress in job.progress()]
    result = client.job(job.name).result()
    table = result.table("compounds.tsv")
    truth = pd.read_csv(tmp_path / "truth.tsv", sep="\t")
    assert table["name"].isin(truth["name"]).sum() >= 25
    assert list(table["mz"]) == pytest.approx(
        [compound.mz for compound in result.compounds], abs=1e-4)
    assert job.status().labels["sample"] == "S17"
    assert not hasattr(result, "amounts")


@pytest.mark.parametrize("shape", [(6, 8), (500, 1000), (3, 170_000)])
def test_arrays_come_back_as_arrays(client, shape):
    matrix = np.asfortranarray(mixtures(*shape))
    job = client.factorize(matrix, rank=np.int64(2), max_iterations=50)
    result = job.result()
    assert result.amounts.shape == (shape[0], 2)
    residual = result.amounts @ result.spectra - matrix
    assert np.linalg.norm(residual) < 0.01 * np.linalg.norm(matrix)
    job.delete()
    assert list(client.files()) == []


def test_masked_and_nan_cells_are_missing(client):
    matrix = mixtures(20, 30)
    holed = np.ma.array(matrix, copy=True)
    holed[0, 0] = np.nan
    holed[1, 1] = 1e6
    holed[1, 1] = np.ma.masked
    result = client.factorize(holed, rank=2).result()
    assert result.summary.factorize.missing_cells == 2
    assert result.amounts @ result.spectra == pytest.approx(matrix, abs=0.01)


def test_the_names_of_a_data_frame_stay_text(client):
    frame = pd.DataFrame(mixtures(4, 3), index=["007", "NA", "=1+1", "a,\"µ"],
                         columns=["-x", "1.50", "b"])
    result = client.factorize(frame, rank=2).result()
    amounts = result.table("amounts.csv")
    assert list(amounts.index) == list(frame.index)
    assert list(result.table("spectra.csv").columns) == list(frame.columns)
    assert (amounts.to_numpy() == result.amounts).all()


def test_known_spectra_and_preprocessing(client):
    random = np.random.default_rng(0)
    amounts, spectra = random.random((5, 2)), random.random((2, 9))
    result = client.factorize(amounts @ spectra, start_spectra=spectra,
                              fix_spectra=True).result()
    assert result.amounts == pytest.approx(amounts, abs=1e-4)
    frame = pd.DataFrame(amounts @ spectra, columns=np.arange(9) / 2)
    assert client.factorize(frame, rank=2, exclude=[(1.1, 0.4)],
                            normalization="total_sum"
                            ).result().spectra.shape == (2, 7)


def test_the_other_analyses(client):
    study = client.simulate(kind="nmr").result()
    clusters = client.classify(
        study.exports["matrix.csv"], rank=3, restarts=2,
        samples=study.exports["samples.csv"].name
    ).result().table("clusters.tsv")
    assert clusters["dose"].notna().all()
    matrix = client.simulate(kind="biclusters").result().table("matrix.csv")
    members = client.bicluster(matrix, rank=3).result().table("biclusters.tsv")
    assert set(members["name"]) < {*matrix.index, *matrix.columns}
    case = client.simulate(kind="gcms", compounds=8).result().exports
    resolved = client.resolve(case["run.mzML"], [case["library.msp"]]).result()
    assert resolved.summary.resolve.named >= 6


@pytest.mark.parametrize("matrix, options, kind, says", [
    (mixtures(), {"rnak": 2}, TypeError, "Did you mean 'rank'"),
    (mixtures(), {"solver": "best"}, ValueError, "one of hals, weighted_hals"),
    (mixtures(), {"rank": "two"}, ValueError, "rank cannot be 'two'"),
    (mixtures(), {"rank": 0}, unmix.Error, "rank is 0"),
    (np.ones(3), {}, ValueError, "two dimensions"),
    (mixtures() * 1j, {}, ValueError, "complex"),
    ("missing.csv", {}, FileNotFoundError, "missing.csv"),
    ("/", {}, ValueError, "is a folder")])
def test_mistakes_are_named(client, matrix, options, kind, says):
    with pytest.raises(kind, match=re.escape(says)):
        client.factorize(matrix, **options)


def test_a_repeated_request_id_gives_the_same_job(client):
    frame = pd.DataFrame(mixtures())
    job = client.factorize(frame, rank=2, request_id="order-1")
    assert client.factorize(frame, rank=2,
                            request_id="order-1").name == job.name
    assert refusal(client.factorize, frame, rank=1,
                   request_id="order-1").reason == "REQUEST_ID_REUSED"
    assert job.result().amounts.shape == (6, 2)


def test_waiting_can_be_given_up_and_the_job_cancelled(client):
    job = running(endless(client))
    for timeout in (0, 0.1):
        with pytest.raises(TimeoutError):
            job.result(timeout)
    assert state_of(job) == "RUNNING"
    job.cancel()
    assert refusal(job.result).code == "CANCELLED"


def test_a_server_that_stays_away_is_given_up(server):
    client = server.client(reconnect_seconds=0.2)
    progress = running(endless(client)).progress()
    next(progress)
    server.stop(9)
    assert refusal(list, progress).code == "UNAVAILABLE"
    assert server.address in str(refusal(server.client().user))


def test_a_damaged_export_replaces_no_file(server, client, tmp_path):
    result = client.factorize(mixtures(6, 2000), rank=2).result()
    stored, = server.folder.glob(
        "content/*/" + result.exports["spectra.csv"].sha256)
    stored.write_bytes(stored.read_bytes().upper())
    assert refusal(result.save, tmp_path / "out").code == "DATA_LOSS"
    assert os.listdir(tmp_path / "out") == []


def test_a_private_server_lives_as_long_as_it_is_needed(monkeypatch, tmp_path):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    result = unmix.Client().factorize(mixtures(), rank=2).result()
    gc.collect()
    assert result.table("amounts.csv").shape == (6, 2)
    del result
    gc.collect()
    assert os.listdir(tmp_path) == []
    with unmix.Client() as client:
        job = endless(client)
    assert os.listdir(tmp_path) == []
    assert "closed" in str(refusal(job.status))
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "on the PATH" in str(refusal(unmix.Client))


def test_the_examples_of_the_manual_work(client, tmp_path, monkeypatch):
    client.simulate(compounds=20, run_seconds=40).result().save(tmp_path)
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```",
                          (ROOT / "docs" / "python.md").read_text(), re.S)
    names = {}
    exec("".join(examples), names)
    assert len(names["compounds"]) > 15


def test_levels_of_names_are_not_fitted(client):
    frame = pd.DataFrame(
        mixtures(6, 8), index=pd.MultiIndex.from_product([[1, 2], [1, 2, 3]]),
        columns=pd.MultiIndex.from_product([[100, 200], [1, 2, 3, 4]]))
    job = client.factorize(frame, rank=2)
    job.result()
    result = job.result(timeout=0)
    assert (result.amounts.shape, result.spectra.shape) == ((6, 2), (2, 8))
    assert result.table("amounts.csv").index[-1] == "2 3"


@pytest.mark.parametrize("arguments, says", [
    ({"token": "unmix_1"}, "needs a server"),
    ({"server": "http://127.0.0.1:1"}, "is a URL")])
def test_a_client_that_cannot_be_meant_is_refused(arguments, says):
    with pytest.raises(ValueError, match=says):
        unmix.Client(**arguments)
