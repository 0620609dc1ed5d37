"""The server is killed at random moments, while clients upload and wait."""
import itertools
import os
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from support.unmixd import checksums, declaration, mixtures, run, wait_until
from unmix.v1 import jobs_pb2

KILLS = 50


class Work:
    """Each method is one round of a client, and notes what it was promised."""

    def __init__(self, server, folder):
        self.server, self.folder = server, folder
        self.client = server.client()
        case = self.client.simulate(compounds=20, run_seconds=40)
        case.result().save(folder)
        np.save(folder / "matrix.npy", mixtures(200, 600, 5))
        self.files, self.jobs = {}, {}

    def upload(self, number):
        content = random.Random(number).randbytes(6_000_000)
        (self.folder / "upload").write_bytes(content)
        file = self.client.upload(self.folder / "upload")
        self.files[file.name] = declaration(content)["sha256"]

    def factorize(self, number):
        """By the Python client."""
        job = self.client.factorize(self.folder / "matrix.npy", rank=5,
                                    restarts=2, max_iterations=30,
                                    seed=number % 3)
        self.jobs[job.name] = ("factorize", number % 3)
        for _ in job.progress():
            pass

    def identify(self, number):
        """By the C++ client."""
        at = ("--server", self.server.address)
        name = self._once_it_is_reached((
            "identify", self.folder / "run.mzML", "--library",
            self.folder / "library.msp", "--detach", *at)).stdout.strip()
        self.jobs[name] = ("identify", 0)
        self._once_it_is_reached(("watch", name, *at))

    def _once_it_is_reached(self, command):
        # A command waits only for a server that it has reached before.
        while (done := run("unmix", *command)).returncode == 5:
            pass
        assert done.returncode == 0, done.stderr
        return done

    def results(self):
        stored = {job.name: job for job in self.client.jobs()}
        return [(kind, stored[name].state, checksums(stored[name]))
                for name, kind in self.jobs.items()]


def test_nothing_acknowledged_is_lost(start, tmp_path):
    calm = Work(start(folder="calm"), tmp_path)
    began = time.monotonic()
    calm.identify(0)
    # The moments are spread over the time that the work takes here.
    span = time.monotonic() - began
    for seed in range(3):
        calm.factorize(seed)

    server = start()
    work = Work(server, tmp_path)
    seed = int(os.environ.get("KILL_SEED", 1))
    moments = random.Random(seed)
    enough = threading.Event()

    def repeat(one_round):
        for number in itertools.count():
            if enough.is_set():
                return
            one_round(number)

    def twice_interrupted():
        names = [line["job"] for line in server.log()
                 if line["message"] == "job queued again after a crash"]
        return [work.client.job(name) for name in set(names)
                if names.count(name) == 2]

    cut_uploads = 0
    with ThreadPoolExecutor() as pool:
        clients = [pool.submit(repeat, one_round) for one_round in (
            work.upload, work.factorize, work.identify)]
        try:
            for _ in range(KILLS):
                # Until the clients have found it again.
                wait_until(lambda: server.metrics()["unmix_jobs_running"]
                           or any(client.done() for client in clients))
                time.sleep(moments.uniform(0, span))
                server.stop(9)
                cut_uploads += any((server.folder / "uploads").iterdir())
                server.start()
                # A third crash would fail them, as it should.
                for job in twice_interrupted():
                    wait_until(lambda: job.status().HasField("end_time"))
        finally:
            enough.set()
        for client in clients:
            client.result()

    for name, sha256 in work.files.items():
        content = server.http("GET", f"/v1/{name}/content").body
        assert declaration(content)["sha256"] == sha256
    for name, result in zip(work.jobs, work.results()):
        assert result in calm.results(), name
        assert result[1] == jobs_pb2.Job.SUCCEEDED
        work.client.job(name).result().save(tmp_path / "verified")
    # No retry made a second job. One is the simulation.
    assert len(list(work.client.jobs())) == len(work.jobs) + 1
    reruns = [line["message"] for line in server.log()].count(
        "job queued again after a crash")
    print(f"{len(work.files)} uploads, {cut_uploads} cut; {len(work.jobs)} "
          f"jobs, {reruns} interrupted")
    assert cut_uploads > 0 and reruns > 0
