import pytest

from support.postgres import Postgres
from support.unmixd import run


@pytest.fixture(scope="session")
def postgres():
    postgres = Postgres()
    yield postgres
    postgres.close()


@pytest.fixture
def replica(start, postgres):
    """Starts one more on the same folder and database."""
    def start_replica(*flags, **settings):
        return start("--takeover-time", "2s", *flags,
                     database=postgres.database, **settings)

    return start_replica


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    """Queues a study of simulated runs, each of them `copies` times."""
    case = tmp_path_factory.mktemp("case")
    done = run("unmix", "simulate", "--runs", 8, "--compounds", 60,
               "--run-seconds", 60, "--out", case, UNMIX_SERVER="")
    assert done.returncode == 0, done.stderr

    def submit(client, copies=1, **options):
        return client.identify(sorted(case.glob("run_*.mzML")) * copies,
                               case / "library.msp",
                               samples=case / "samples.csv", **options)

    return submit
