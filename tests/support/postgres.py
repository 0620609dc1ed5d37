"""A real PostgreSQL for the tests, on a free port of loopback."""
import hashlib
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

PROGRAMS = Path("/usr/lib/postgresql/15/bin")
PASSWORD = "only-for-this-test"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def psql(database, statement):
    return subprocess.run(
        [PROGRAMS / "psql", "-XAtq", database, "-c", statement], check=True,
        stdout=subprocess.PIPE, text=True).stdout.strip()


def schema_for(database, folder):
    """The settings of a schema that is this data folder's alone."""
    name = "test_" + hashlib.sha256(bytes(folder.resolve())).hexdigest()[:20]
    psql(database, "SET client_min_messages = warning; "
                   f"CREATE SCHEMA IF NOT EXISTS {name}")
    return f"{database} options=-csearch_path={name}"


class Postgres:
    """`database` is for a role without any privilege beyond owning it."""

    def __init__(self):
        self._folder = Path(tempfile.mkdtemp(prefix="unmix-postgres-"))
        self._port = free_port()
        self._prefix = ["setpriv", "--pdeathsig", "QUIT"]
        (self._folder / "password").write_text(PASSWORD)
        if os.geteuid() == 0:
            shutil.chown(self._folder, "postgres")
            self._prefix += ["--reuid=postgres", "--regid=postgres",
                             "--clear-groups"]
        subprocess.run(
            [*self._prefix, PROGRAMS / "initdb", "--no-sync", "--locale=C",
             "--encoding=UTF8", "--auth=scram-sha-256", "--pwfile=password",
             "--username=postgres", "data"],
            cwd=self._folder, check=True, stdout=subprocess.DEVNULL)
        self.start()
        at = f"host=127.0.0.1 port={self._port} password={PASSWORD}"
        psql(f"{at} user=postgres",
             f"CREATE ROLE unmix LOGIN PASSWORD '{PASSWORD}'")
        psql(f"{at} user=postgres", "CREATE DATABASE unmix OWNER unmix")
        self.database = f"{at} user=unmix"

    def start(self):
        with (self._folder / "log").open("a") as log:
            self._process = subprocess.Popen(
                [*self._prefix, PROGRAMS / "postgres", "-D", "data", "-h",
                 "127.0.0.1", "-p", str(self._port), "-k", ""],
                cwd=self._folder, stdout=log, stderr=log)
        while subprocess.run([PROGRAMS / "pg_isready", "-q", "-h", "127.0.0.1",
                              "-p", str(self._port)]).returncode != 0:
            assert self._process.poll() is None, (
                self._folder / "log").read_text()
            time.sleep(0.05)

    def stop(self, crash=False):
        """After a crash it must recover from its log, without its memory."""
        self._process.send_signal(signal.SIGQUIT if crash else signal.SIGINT)
        self._process.wait(120)

    def close(self):
        self.stop()
        shutil.rmtree(self._folder)
