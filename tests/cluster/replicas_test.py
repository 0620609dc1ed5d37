"""Several servers on one queue, while they and their database come and go."""
import collections
import random
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import unmix
from support.postgres import psql
from support.unmixd import (checksums, declaration, endless, mixtures, refusal,
                            run, running, state_of, wait_until)
from unmix.v1 import jobs_pb2

JOBS = 200


def logged(server, message):
    return [line for line in server.log() if line["message"] == message]


def states_of(server, name):
    """Those that a watcher is told of, and its summaries."""
    kinds = []
    for event in server.http("GET", f"/v1/{name}/events").events:
        data = event["data"]
        kinds += [kind for kind in ("SUCCEEDED", "FAILED", '"summary"')
                  if kind in data]
    return kinds


def test_any_replica_takes_an_upload_a_watch_or_a_cancel(replica):
    first = replica(workers=1)
    job = running(endless(first.client()))
    second = replica(workers=1)
    elsewhere = second.client().job(job.name)
    iterations = set()
    for progress in elsewhere.progress():
        iterations.add(progress.iteration)
        if len(iterations) == 4:
            elsewhere.cancel()
    assert refusal(job.result).code == "CANCELLED"
    wait_until(lambda: first.metrics()["unmix_jobs_running"] == 0)

    content = random.Random(1).randbytes(3000)
    name = first.http("POST", "/v1/files", declaration(content)).json["name"]
    for server, offset in ((second, 0), (first, 1000), (second, 2000)):
        server.http("PUT", f"/v1/{name}/content?offset_bytes={offset}",
                    content[offset:offset + 1000])
    assert first.http("GET", f"/v1/{name}/content").body == content


def test_each_replica_reports_the_whole_queue_and_its_own_jobs(replica):
    servers = [replica(workers=1) for _ in range(2)]
    for _ in range(5):
        endless(servers[0].client())
    for server in servers:
        wait_until(lambda: [server.metrics()[f"unmix_jobs_{state}"]
                            for state in ("queued", "running")] == [3, 1])


def test_a_replica_that_comes_back_late_cannot_store_its_result(replica):
    late = replica(workers=1)
    job = running(late.client().factorize(
        mixtures(60, 60, 9), rank=2, tolerance=0, max_iterations=400_000))
    late.process.send_signal(signal.SIGSTOP)
    try:
        other = replica()
        taken = other.client().job(job.name)
        taken.result()
        stored = taken.status()
    finally:
        late.process.send_signal(signal.SIGCONT)
    wait_until(lambda: late.metrics()["unmix_jobs_running"] == 0)
    assert job.status() == stored
    assert states_of(late, job.name) == ['"summary"', "SUCCEEDED"]
    assert logged(other, "job succeeded") and not logged(late, "job succeeded")


def test_a_long_outage_of_the_database_costs_no_job_its_start(
        replica, postgres):
    servers = [replica(workers=1) for _ in range(3)]
    jobs = [running(endless(servers[0].client())) for _ in servers]
    started = [job.status().start_time for job in jobs]
    postgres.stop(crash=True)
    try:
        wait_until(lambda: servers[0].http("GET", "/readyz").status == 503)
        reply = servers[0].http("GET", "/v1/jobs")
        assert (reply.status, reply.outcome) == (503, "STORE_UNAVAILABLE")
    finally:
        postgres.start()
    wait_until(lambda: servers[0].http("GET", "/readyz").status == 200)
    # Until each has had its chance to take over.
    time.sleep(4)
    assert [job.status().start_time for job in jobs] == started


def test_a_job_goes_on_and_a_new_client_waits_while_the_database_is_away(
        replica, postgres):
    server = replica()
    job = running(server.client().factorize(
        mixtures(60, 60, 9), rank=2, tolerance=0, max_iterations=500_000))
    postgres.stop()
    with ThreadPoolExecutor() as pool:
        try:
            listing = pool.submit(run, "unmix", "jobs",
                                  UNMIX_SERVER=server.address)
            user = pool.submit(server.client().user)
            assert refusal(server.client(reconnect_seconds=0).user
                           ).reason == "STORE_UNAVAILABLE"
            # It has its result, and nowhere to put it.
            wait_until(lambda: any(
                line.get("job") == job.name and line["level"] == "error"
                for line in server.log()))
        finally:
            postgres.start()
    user.result()
    assert job.name in listing.result().stdout
    job.result()
    assert len(logged(server, "job started")) == 1


def test_a_replica_without_its_volume_leaves_the_jobs_to_the_others(
        replica, tmp_path):
    sound = replica(workers=1)
    client = sound.client()
    blocker = running(endless(client))
    mount = tmp_path / "mount"
    mount.symlink_to(sound.folder)
    broken = replica(folder="mount")
    held = running(endless(client))
    mount.unlink()
    jobs = [client.factorize(mixtures(), rank=2) for _ in range(5)]
    wait_until(lambda: state_of(held) == "QUEUED")
    held.cancel()
    blocker.cancel()
    for job in jobs:
        job.result()
    assert len(logged(broken, "job started")) == 1


def test_an_option_of_a_later_release_is_not_ignored(replica):
    server = replica(workers=1)
    blocker = running(endless(server.client()))
    job = server.client().factorize(mixtures(), rank=2)
    # Field 2047.
    psql(server.place[-1],
         r"UPDATE requests SET request = request || '\xf87f01'::bytea")
    blocker.cancel()
    assert refusal(job.result).reason == "NOT_SUPPORTED"


def test_a_claim_whose_answer_was_lost_is_made_good(replica):
    server = replica(workers=1)
    client = server.client()
    running(endless(client))
    job = client.factorize(mixtures(), rank=2)
    psql(server.place[-1],
         "UPDATE jobs SET state = 2, attempt = 1, server = (SELECT id FROM "
         "servers) WHERE state = 1")
    client.job(list(client.jobs())[-1].name).cancel()
    job.result(timeout=120)


def test_replicas_share_a_study_and_outlive_each_other(start, replica, study):
    alone = study(start(folder="alone").client(), copies=6)
    alone.result()
    owner = replica(workers=1)
    job = study(owner.client(), copies=6)
    wait_until(lambda: logged(owner, "job started"))
    helpers = [replica(workers=1) for _ in range(2)]
    done = "task done for another server"
    wait_until(lambda: all(logged(helper, done) for helper in helpers))
    assert state_of(job) == "RUNNING"
    helpers[0].stop(signal.SIGKILL)
    owner.stop(signal.SIGKILL)
    job = helpers[1].client().job(job.name)
    job.result()
    assert checksums(job.status()) == checksums(alone.status())
    wait_until(lambda: not list(owner.folder.glob("tasks/*")))


def test_each_of_200_jobs_has_one_result_whatever_fails(
        start, replica, postgres, study, tmp_path):
    for seed in range(5):
        np.save(tmp_path / f"{seed}.npy", mixtures(150, 400, 5, seed))

    def submit(client, number):
        if number % 50 == 7:
            return study(client, request_id=f"study {number}")
        return client.factorize(tmp_path / f"{number % 5}.npy", rank=5,
                                tolerance=0, max_iterations=600, seed=number,
                                request_id=f"matrix {number}")

    def results(servers):
        clients = [server.client() for server in servers]
        for client in clients:
            client.user()

        def one(number):
            name = submit(clients[number % len(clients)], number).name
            job = clients[(number + 1) % len(clients)].job(name)
            job.result().save(tmp_path / "saved")
            return name, checksums(job.status())

        return [pool.submit(one, number) for number in range(JOBS)]

    with ThreadPoolExecutor(12) as pool:
        expected = [one.result()[1] for one in results([start(folder="one")])]
        servers = [replica(workers=1) for _ in range(3)]
        pending = results(servers)
        choice = random.Random(1)
        faults = ["kill", "pause", "crash", "kill", "restart", "pause"] * 2
        for number, fault in enumerate(faults):
            wait_until(lambda: sum(one.done() for one in pending)
                       >= (number + 1) * JOBS / (len(faults) + 2))
            server = choice.choice(servers)
            if fault == "kill":
                server.restart()
            elif fault == "pause":
                server.process.send_signal(signal.SIGSTOP)
                time.sleep(4)
                server.process.send_signal(signal.SIGCONT)
            else:
                postgres.stop(crash=fault == "crash")
                postgres.start()
        names, found = zip(*(one.result() for one in pending))

    assert list(found) == expected and len(set(names)) == JOBS
    with unmix.Client(servers[0].address) as client:
        assert {job.name: job.state for job in client.jobs()} == {
            name: jobs_pb2.Job.SUCCEEDED for name in names}
        exports = collections.Counter(file.job for file in client.files())
    for name, own in zip(names, found):
        assert states_of(servers[0], name) == ['"summary"', "SUCCEEDED"]
        assert exports[name] == len(own) + 1
    taken_over = sum(len(logged(server, "job queued again after a crash"))
                     for server in servers)
    shares = [len(logged(server, "job succeeded")) for server in servers]
    print(f"{taken_over} jobs were taken over; the replicas ended {shares}")
    assert taken_over > 0 and all(shares)
