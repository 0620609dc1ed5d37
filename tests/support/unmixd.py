"""A real unmixd for the tests, on free ports of loopback."""
import hashlib
import http.client
import json
import os
import signal
import subprocess
import time
import uuid
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest

import unmix
from support.postgres import schema_for
from unmix.v1 import jobs_pb2

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("UNMIX_BIN_DIR", ROOT / "build" / "bin"))
LIBRARY = b"Name: A\nPrecursorMZ: 100\nNum Peaks: 1\n50 1\n"
# The keywords of a PostgreSQL, if every server is to keep its records there.
DATABASE = os.environ.get("UNMIX_TEST_DATABASE")
TABLE = b"sample,a,b,c\nx,1,2,0\ny,0,1,3\nz,1,3,3\n"


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
    return value


def run(program, *arguments, **environment):
    return subprocess.run(
        [BIN / program, *map(str, arguments)], capture_output=True, text=True,
        env={**os.environ, **environment}, timeout=240)


def unshared(*kinds):
    """A prefix that runs a command in namespaces of its own."""
    prefix = ["unshare", "--map-root-user", *kinds]
    if subprocess.run([*prefix, "true"]).returncode != 0:
        pytest.skip("this system allows no user namespaces")
    return prefix


def mixtures(rows=6, columns=8, rank=2, seed=0):
    random = np.random.default_rng(seed)
    return random.random((rows, rank)) @ random.random((rank, columns))


def endless(client, **options):
    """Queues a job that runs until it is stopped."""
    return client.factorize(mixtures(60, 60, 9), rank=2, tolerance=0,
                            max_iterations=2 ** 31 - 1, **options)


def state_of(job):
    return jobs_pb2.Job.State.Name(job.status().state)


def running(job):
    wait_until(lambda: job.status().progress.iteration > 1)
    return job


def refusal(call, *arguments, **options):
    with pytest.raises(unmix.Error) as caught:
        call(*arguments, **options)
    return caught.value


def declaration(content, name="file"):
    return {"display_name": name, "size_bytes": len(content),
            "sha256": hashlib.sha256(content).hexdigest()}


def checksums(job):
    """Of the exports of a job's status, but for one that has times in it."""
    return {file.display_name: file.sha256 for file in job.exports
            if file.display_name != "summary.json"}


class Reply:
    def __init__(self, response):
        self.status = response.status
        self.headers = response.headers
        self.body = response.read()

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def outcome(self):
        return "OK" if self.status < 300 else self.json["error"]["reason"]

    @property
    def events(self):
        """Each server-sent event, as a dictionary of its fields."""
        return [dict(line.split(": ", 1) for line in block.split("\n"))
                for block in self.body.decode().split("\n\n")
                if block and not block.startswith(":")]


class Server:
    def __init__(self, folder, *flags, prefix=(), workers=2,
                 database=DATABASE):
        self.folder = folder
        self.place = ["--data-dir", folder]
        if database:
            self.place += ["--database", schema_for(database, folder)]
        self.flags = list(map(str, flags))
        self.address = "127.0.0.1:0"
        self.url = "http://127.0.0.1:0"
        self.tls = None
        self.process = None
        self._command = [*prefix, BIN / "unmixd", *self.place,
                         "--log-format", "json", "--workers", str(workers)]
        self._log = folder.with_suffix(f".{uuid.uuid4().hex[:8]}.log")
        self._clients = []

    def start(self):
        """On the same ports and folder as before."""
        with self._log.open("a") as log:
            self.process = subprocess.Popen(
                # A test that is killed must not leave a server behind.
                ["setpriv", "--pdeathsig", "KILL", *self._command, "--listen",
                 self.address, "--http-listen", urlsplit(self.url).netloc,
                 *self.flags], stdout=subprocess.PIPE, stderr=log, text=True,
                env={"UNMIXD_DRAIN_TIME": "0", **os.environ})
        with self.process.stdout as out:
            lines = [out.readline(), out.readline()]
        assert all(lines), self._log.read_text()
        self.address, self.url = (line.split()[-1] for line in lines)

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.process.wait(120)

    def restart(self, how=signal.SIGKILL):
        self.stop(how)
        self.start()

    def close(self):
        for client in self._clients:
            client.close()
        if self.process.poll() is None:
            assert self.stop() == 0, self._log.read_text()

    def log(self):
        return [json.loads(line) for line in self._log.read_text().splitlines()
                if line.startswith("{")]

    def audit(self):
        [log] = self.folder.glob("audit*.log")
        return list(map(json.loads, log.read_text().splitlines()))

    def admin(self, *arguments):
        done = run("unmixd", *arguments, *self.place)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def token(self, user, *flags):
        return self.admin("token", "create", user, *flags).strip()

    def client(self, token=None, **options):
        self._clients.append(
            unmix.Client(self.address, token=token, **options))
        return self._clients[-1]

    def connect(self):
        place = urlsplit(self.url).netloc
        if self.tls is None:
            return http.client.HTTPConnection(place, timeout=120)
        return http.client.HTTPSConnection(place, context=self.tls)

    def http(self, verb, path, body=None, token=None, headers=()):
        headers = dict(headers)
        if isinstance(body, dict):
            body = json.dumps(body)
            headers.setdefault("Content-Type", "application/json")
        if token is not None:
            headers["Authorization"] = f"Bearer {token}"
        connection = self.connect()
        try:
            connection.request(verb, path, body, headers)
            return Reply(connection.getresponse())
        finally:
            connection.close()

    def put(self, content, token=None, name="file"):
        """Uploads over HTTP, and returns the file's name."""
        file = self.http("POST", "/v1/files", declaration(content, name),
                         token).json["name"]
        reply = self.http("PUT", f"/v1/{file}/content", content, token)
        assert reply.json["state"] == "READY"
        return file

    def metrics(self, token=None):
        lines = self.http("GET", "/metrics", token=token).body.decode()
        return {line.rpartition(" ")[0]: float(line.rpartition(" ")[2])
                for line in lines.splitlines() if not line.startswith("#")}
