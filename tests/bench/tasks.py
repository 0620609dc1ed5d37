"""What each task of a study costs, for sizing a cluster."""
from __future__ import annotations

import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np

import unmix
from product import WORKERS, print_header, print_row, start_server
from study import simulate, size_of

# Stands in for Slurm's commands: it hands each array to this benchmark.
STAND_IN = """#!/bin/sh
[ "$1" = --parsable ] || exit 0
printf '%s\\n' "$@" > "$0.new" && mv "$0.new" "$0.array" && echo 1
"""
KINDS = ("read", "align", "unmix", "search", "merge")


@dataclass
class Cost:
    seconds: float
    peak_mb: float
    asked_mb: float


def run_array(arguments: list[str], scratch: Path) -> list[Cost]:
    """Each task is a process, as on a node."""
    options = dict(argument.split("=", 1) for argument in arguments
                   if argument.startswith("--") and "=" in argument)

    def run_task(index: int) -> Cost:
        # A child of this process would inherit its peak of memory.
        used = scratch / f"used-{index}"
        subprocess.run(
            ["time", "--format=%U %S %M", f"--output={used}", "sh",
             *arguments[-3:]], check=True,
            env={**os.environ, "SLURM_ARRAY_TASK_ID": str(index)})
        user, system, kib = map(float, used.read_text().split())
        return Cost(user + system, kib * 1024 / 1e6,
                    int(options["--mem"][:-1]) * 2 ** 20 / 1e6)

    count = int(options["--array"].split("-")[1]) + 1
    with ThreadPoolExecutor(WORKERS) as pool:
        return list(pool.map(run_task, range(count)))


def measure(runs: list[Path], library: Path, commands: Path) -> None:
    with start_server("--executor", "slurm", "--slurm-poll-time", "1d",
                      "--slurm-cpus", 1) as server, \
            unmix.Client(server.address) as client:
        started = time.perf_counter()
        files = {run: client.upload(run) for run in set(runs)}
        rate = sum(run.stat().st_size for run in files) / (
            time.perf_counter() - started)
        job = client.identify([files[run] for run in runs], library)
        costs: dict[str, list[Cost]] = {}
        stored = 0
        for kind in KINDS:
            while not (array := commands / "sbatch.array").exists():
                if job.status().HasField("end_time"):
                    job.result()
                time.sleep(0.05)
            arguments = array.read_text().splitlines()
            array.unlink()
            stored = max(stored, size_of(server.folder / "data" / "tasks"))
            costs[kind] = run_array(arguments, commands)
        started = time.perf_counter()
        list(job.progress())
        storing = time.perf_counter() - started
        exports = sum(file.size_bytes for file in job.status().exports)
        compounds = len(job.result().compounds)
    for kind, own in costs.items():
        seconds = [cost.seconds for cost in own]
        print_row(f"{len(runs)} × {runs[0].stat().st_size / 1e6:.0f} MB",
                  kind, len(own), f"{np.mean(seconds):.2f}",
                  f"{max(seconds):.2f}", round(max(c.peak_mb for c in own)),
                  round(own[0].asked_mb))
    print(f"{compounds} compounds; uploaded at {rate / 1e6:.0f} MB/s; "
          f"{stored / 1e6:.0f} MB of outputs; {exports / 1e6:.0f} MB of "
          f"exports, stored in {storing:.1f} s", flush=True)


def tasks() -> None:
    print_header("tasks", "Study", "Task", "Count", "CPU, mean (s)",
                 "CPU, longest (s)", "Peak (MB)", "Asked of Slurm (MB)")
    with TemporaryDirectory() as folder, patch.dict(
            os.environ, PATH=f"{folder}:{os.environ['PATH']}"):
        for name in ("sbatch", "squeue", "scancel"):
            Path(folder, name).write_text(STAND_IN)
            Path(folder, name).chmod(0o755)
        # Copies spare the disk.
        for count, copies, seconds in ((20, 1, 200), (20, 1, 1200),
                                       (100, 10, 200)):
            with start_server() as maker:
                runs = simulate(maker, count, seconds * 5 // 2, seconds)
                measure(runs * copies, runs[0].with_name("library.msp"),
                        Path(folder))
