import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator

from support.unmixd import mixtures
from unmix.estimator import NMF


@pytest.mark.filterwarnings("ignore")
def test_it_passes_the_checks_of_scikit_learn(server, client):
    check_estimator(NMF(1, server=server.address))
    assert list(client.jobs()) == list(client.files()) == []


def test_it_finds_the_rank_and_quantifies_new_rows():
    random = np.random.default_rng(0)
    spectra = random.random((3, 40)) * (random.random((3, 40)) < 0.4)
    clean = random.random((60, 3)) @ spectra
    matrix = clean + random.random(clean.shape) * 0.002
    model = NMF()
    amounts = model.fit_transform(matrix[:50])
    assert model.n_components_ in (3, 4)
    assert model.reconstruction_err_ == pytest.approx(
        np.linalg.norm(matrix[:50] - amounts @ model.components_))
    for rows in (matrix[50:], matrix[59:], np.zeros((2, 40))):
        assert model.inverse_transform(model.transform(rows)) == pytest.approx(
            rows, abs=0.01)


def test_it_works_in_a_grid_search(server):
    matrix = mixtures(40, 12)
    ratio = matrix[:, 0] / matrix[:, 1]
    search = GridSearchCV(
        make_pipeline(NMF(server=server.address), LogisticRegression(C=1e4)),
        {"nmf__n_components": [1, 2]}, cv=2, error_score="raise")
    search.fit(matrix, ratio > np.median(ratio))
    assert search.best_params_ == {"nmf__n_components": 2}


def test_it_warns_and_refuses(server):
    frame = pd.DataFrame(mixtures(9, 3), columns=list("abc"))
    with pytest.warns(ConvergenceWarning):
        model = NMF(2, max_iter=1, server=server.address).fit(frame)
    with pytest.raises(ValueError, match="same order"):
        model.transform(frame[["b", "a", "c"]])
    with pytest.raises(ValueError, match="'scaling'"):
        NMF(2, options={"scaling": "pareto"}).fit(frame)
