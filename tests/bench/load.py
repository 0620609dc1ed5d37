"""A shared server under many small jobs, among clients that misbehave."""
from __future__ import annotations

import multiprocessing
import os
import socket
import struct
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import grpc
import numpy as np

import unmix
from product import WORKERS, Server, print_header, print_row, start_server
from unmix.v1 import jobs_pb2

JOBS = 2000
CLIENTS = 32
STALLED = 16
SMALL = np.random.default_rng(0).random((10, 2)) @ np.arange(40).reshape(2, 20)


def milliseconds(call: Callable[[], object]) -> float:
    started = time.perf_counter()
    call()
    return 1e3 * (time.perf_counter() - started)


def sync_milliseconds(folder: Path) -> float:
    """What the disk takes to make a small new file durable."""
    def write(number: int) -> None:
        with open(folder / f"probe-{number}", "wb", buffering=0) as file:
            file.write(bytes(1000))
            os.fsync(file.fileno())

    return float(np.median([milliseconds(lambda: write(number))
                            for number in range(200)]))


def probe(address: str, token: str, name: str,
          enough: Path) -> list[tuple[float, float]]:
    """Times GetJob and gRPC's own health check, until `enough` exists.

    It runs in a process of its own, so as not to wait for Python's lock.
    """
    times = []
    with unmix.Client(address, token=token) as client, \
            grpc.insecure_channel(address) as channel:
        job = client.job(name)
        check = channel.unary_unary("/grpc.health.v1.Health/Check")
        while not enough.exists():
            times.append((milliseconds(job.status),
                          milliseconds(lambda: check(b""))))
            time.sleep(0.002)
    return times


def watch_unread(server: Server, token: str, job: str, by_http: bool,
                 stack: ExitStack) -> None:
    """Opens a watch and never reads. `stack` ends it without a goodbye."""
    if by_http:
        connection = stack.enter_context(socket.socket())
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER,
                              struct.pack("ii", 1, 0))
        connection.connect(("127.0.0.1", int(server.url.rpartition(":")[2])))
        connection.sendall(
            f"GET /v1/{job}/events HTTP/1.1\r\nHost: localhost\r\n"
            f"Authorization: Bearer {token}\r\n\r\n".encode())
        connection.recv(1)
        return
    channel = stack.enter_context(grpc.insecure_channel(
        server.address,
        [("grpc.http2.bdp_probe", 0), ("grpc.use_local_subchannel_pool", 1)]))
    stream = channel.unary_stream("/unmix.v1.JobService/WatchJob")(
        jobs_pb2.WatchJobRequest(name=job).SerializeToString(),
        metadata=[("authorization", f"Bearer {token}")])
    next(stream)
    stack.callback(stream.cancel)


def run_clients(server: Server) -> tuple[list[jobs_pb2.Job], list[int]]:
    """Returns the jobs with a right result, and the memory at each fifth."""
    numbers = iter(range(1, JOBS + 1))
    lock = threading.Lock()
    memory = []

    def one_client(token: str) -> list[jobs_pb2.Job]:
        done: list[jobs_pb2.Job] = []
        with unmix.Client(server.address, token=token) as client:
            while True:
                with lock:
                    number = next(numbers, None)
                if number is None:
                    return done
                matrix = SMALL + number / JOBS
                job = client.factorize(matrix, rank=2)
                if number % 5 == 0:
                    with ExitStack() as vanish:
                        watch_unread(server, token, job.name, number % 2 == 0,
                                     vanish)
                result = job.result()
                if abs(result.amounts @ result.spectra - matrix).max() < 0.1:
                    done.append(job.status())
                if number % (JOBS // 5) == 0:
                    memory.append(server.memory_bytes("VmRSS"))

    tokens = [server.token(f"user{i}") for i in range(CLIENTS)]
    with ThreadPoolExecutor(CLIENTS) as pool:
        return sum(pool.map(one_client, tokens), []), memory


def overhead_under_load(jobs: list[jobs_pb2.Job]) -> float:
    """From when a job and a worker are there to its end, less the solver."""
    jobs = sorted(jobs, key=lambda job: int(job.start_time.ToMicroseconds()))
    created, ended, solving = np.transpose(
        [(job.create_time.ToMicroseconds(), job.end_time.ToMicroseconds(),
          1e6 * job.summary.factorize.solve_seconds) for job in jobs])
    worker_free = np.sort(ended)[:-WORKERS]
    return float(np.median((ended - solving)[WORKERS:] - np.maximum(
        created[WORKERS:], worker_free))) / 1e3


def overhead_alone(client: unmix.Client) -> float:
    """From the call that submits to the result in hand, without the solver."""
    times = []
    for _ in range(200):
        started = time.perf_counter()
        summary = client.factorize(SMALL, rank=2).result().summary
        times.append(time.perf_counter() - started
                     - summary.factorize.solve_seconds)
    return 1e3 * float(np.median(times))


def endless(client: unmix.Client) -> unmix.Job:
    return client.factorize(np.random.default_rng(0).random((500, 500)),
                            rank=20, tolerance=0, max_iterations=2 ** 31 - 1)


def load() -> None:
    with start_server() as server, ExitStack() as stack:
        prober = stack.enter_context(ProcessPoolExecutor(
            1, multiprocessing.get_context("spawn")))
        token = server.token("watcher")
        client = stack.enter_context(unmix.Client(server.address, token=token))
        sync = sync_milliseconds(server.folder)
        alone = overhead_alone(client)

        # More events than the buffers of a connection hold.
        large = client.factorize(np.ones((2, 800_000)), rank=1)
        large.result()
        for i in range(STALLED):
            watch_unread(server, token, large.name, i % 2 == 0, stack)

        def probe_during(work: Callable[[], object]) -> list[float]:
            enough = server.folder / "enough"
            enough.unlink(missing_ok=True)
            probed = prober.submit(probe, server.address, token, large.name,
                                   enough)
            work()
            enough.touch()
            return list(np.percentile(probed.result(), 99, axis=0))

        jobs: list[jobs_pb2.Job] = []
        memory: list[int] = []

        def small_jobs() -> None:
            jobs[:], memory[:] = run_clients(server)

        amid_small = probe_during(small_jobs)
        for _ in range(WORKERS):
            next(endless(client).progress())
        amid_long = probe_during(lambda: time.sleep(10))

    print_header("load", "Time", "ms", "Peer", "ms", "Ratio")
    for title, ours, peer, theirs in (
            ("Overhead of a job under load, median", overhead_under_load(jobs),
             "One synced file", sync),
            ("Overhead of a lone job, median", alone, "One synced file", sync),
            ("`GetJob` under load, 99th percentile", amid_small[0],
             "gRPC's health check", amid_small[1]),
            ("`GetJob` beside long jobs, 99th percentile", amid_long[0],
             "gRPC's health check", amid_long[1])):
        print_row(title, f"{ours:.1f}", peer, f"{theirs:.2f}",
                  f"{ours / theirs:.1f}")
    print(f"\nRight results: {len({job.name for job in jobs})} of {JOBS}. "
          "Memory after each fifth of them (MB): "
          + ", ".join(f"{size / 1e6:.0f}" for size in memory))
