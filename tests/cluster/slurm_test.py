"""Jobs as Slurm's tasks."""
import os
import shutil
import signal

import numpy as np
import pytest

from support.postgres import PASSWORD
from support.slurm import Slurm
from support.unmixd import (BIN, checksums, endless, mixtures, refusal, run,
                            running, state_of, wait_until)
from unmix.v1 import errors_pb2

FLAGS = ("--executor", "slurm", "--slurm-poll-time", "1s")


@pytest.fixture(scope="module")
def cluster():
    slurm = Slurm()
    try:
        slurm.start()
        yield slurm
    finally:
        slurm.close()


@pytest.fixture
def slurm(cluster, clean_environment, monkeypatch):
    """Each test must leave Slurm's queue empty."""
    monkeypatch.setenv("SLURM_CONF", str(cluster.configuration))
    monkeypatch.setenv("PATH", f"{cluster.spies}:{os.environ['PATH']}")
    cluster.calls()
    yield cluster
    wait_until(lambda: not cluster.queue())


def submissions(server):
    return [line for line in server.log()
            if line["message"] == "submitted to Slurm"]


def the_running_task(slurm):
    [task] = wait_until(lambda: slurm.queue("--states=RUNNING"))
    return task


def test_a_study_gives_what_it_does_locally(slurm, start, study):
    local = study(start(folder="local").client())
    server = start(*FLAGS, folder="a folder %j $HOME")
    job = study(server.client())
    stages = [progress.stage for progress in job.progress()]
    assert job.result().compounds == local.result().compounds
    assert checksums(job.status()) == checksums(local.status())
    assert {"waiting for Slurm", "reading the runs"} <= set(stages)
    # This Slurm takes no array of eight.
    assert [(line["first"].split("-")[0].split(".")[0], line["tasks"])
            for line in submissions(server)][:3] == [
                ("read", "4"), ("read", "4"), ("align", "1")]
    wait_until(lambda: not list(server.folder.glob("tasks/*")))


def test_a_node_annotates_without_the_database(slurm, start):
    client = start(*FLAGS).client()
    case = client.simulate(compounds=20, run_seconds=40).result().exports
    earlier = client.identify(case["run.mzML"], case["library.msp"])
    names = [compound.name for compound in earlier.result().compounds]
    anew = client.annotate(earlier, case["library.msp"]).result()
    assert any(names) and names == [one.name for one in anew.compounds]


def test_a_task_asks_for_its_estimates_and_reports_its_progress(slurm, start):
    job = running(endless(start(*FLAGS).client(), threads=3,
                          time_limit_seconds=600))
    asked = slurm.call("squeue", "-h", "-o", "%c %l %m").split()
    assert asked[:2] == ["3", "10:00"]
    assert 100 < int(asked[2].rstrip("M")) < 200
    job.cancel()


def test_a_cancel_leaves_nothing_in_slurms_queue(slurm, replica, study):
    # One task at a time, so that the others wait.
    flags = ("--executor", "slurm", "--slurm-option=--cpus-per-task=16")
    first = replica(*flags)
    blocker = running(endless(first.client()))
    job = study(first.client())
    wait_until(lambda: len(slurm.queue()) == 5)
    other = replica(*flags).client()
    other.job(job.name).cancel()
    wait_until(lambda: len(slurm.queue()) == 1)
    other.job(blocker.name).cancel()
    wait_until(lambda: not slurm.queue())
    assert state_of(job) == state_of(blocker) == "CANCELLED"
    wait_until(lambda: not list(first.folder.glob("tasks/*")))
    assert PASSWORD not in str(slurm.calls())


def test_slurm_gets_few_calls_and_nothing_that_a_user_typed(
        slurm, start, tmp_path, monkeypatch):
    monkeypatch.setenv("PGPASSWORD", "typed")
    server = start("--executor", "slurm")
    client = server.client(server.token("typed; true"))
    np.save(tmp_path / "matrix.npy", mixtures())
    matrix = shutil.copy(tmp_path / "matrix.npy", tmp_path / "`typed` $(x)")
    jobs = [client.factorize(matrix, rank=2, labels={"typed": "'typed"},
                             request_id=f"typed {n}") for n in range(4)]
    for job in jobs:
        job.result()
    calls = [call for call in slurm.calls() if "--version" not in call[1]]
    assert "typed" not in str(calls)
    names = [os.path.basename(arguments[0]) for _, arguments, _ in calls]
    assert names.count("sbatch") == 4
    assert len(names) - 4 <= 1 + (calls[-1][0] - calls[0][0]) // 60
    assert min(np.diff([time for time, _, _ in calls])) >= 0.5


def test_an_error_of_the_analysis_comes_back_as_it_is(slurm, start):
    errors = [refusal(server.client().factorize(mixtures(), rank=7).result)
              for server in (start(folder="local"), start(*FLAGS))]
    assert len({(error.reason, str(error)) for error in errors}) == 1


def test_a_task_out_of_memory_is_given_more_and_then_fails(slurm, start):
    server = start(*FLAGS, "--slurm-option=--mem=2M")
    assert refusal(endless(server.client()).result).reason == "OUT_OF_MEMORY"
    asked = [int(next(argument for argument in arguments
                      if argument.startswith("--mem="))[6:-1])
             for _, arguments, _ in slurm.calls() if "--parsable" in arguments]
    assert asked == pytest.approx([asked[0] * n for n in (1, 2, 4)], rel=0.02)


def test_a_lost_node_is_tried_again_and_then_fails_the_job(slurm, start):
    server = start(*FLAGS)
    job = endless(server.client())
    for tries in (1, 2, 3):
        wait_until(lambda: len(submissions(server)) == tries)
        the_running_task(slurm)
        assert state_of(job) == "RUNNING"
        slurm.call("scontrol", "update", "NodeName=node", "State=DOWN",
                   "Reason=test")
        slurm.call("scontrol", "update", "NodeName=node", "State=RESUME")
    assert refusal(job.result).reason == "REPEATEDLY_INTERRUPTED"


def test_slurms_time_limit_and_its_operator_end_a_job(slurm, start):
    client = start(*FLAGS).client()
    job = endless(client)
    slurm.call("scancel", the_running_task(slurm))
    assert refusal(job.result).reason == "EXECUTOR_FAILURE"

    job = endless(client, time_limit_seconds=3600)
    slurm.call("scontrol", "update", f"JobId={the_running_task(slurm)}",
               "EndTime=now+2")
    error = refusal(job.result)
    assert error.reason == "TIME_LIMIT_EXCEEDED" and "Slurm" in str(error)


def test_a_limit_beyond_the_partitions_does_not_keep_a_job_waiting(
        slurm, start):
    server = start(*FLAGS, "--slurm-option=--partition=short",
                   "--slurm-option=--mem-per-cpu=200M", "--max-job-time", "1h")
    for _ in range(2):
        server.client().factorize(mixtures(), rank=2).result(timeout=120)
    assert len(submissions(server)) == 3


def test_nor_does_it_fail_the_job_where_limits_are_enforced(slurm, start):
    usual = slurm.configuration.read_text()
    slurm.configuration.write_text(usual + "EnforcePartLimits=ALL\n")
    try:
        slurm.call("scontrol", "reconfigure")
        server = start(*FLAGS, "--slurm-option=--partition=short",
                       "--max-job-time", "1h")
        server.client().factorize(mixtures(), rank=2).result(timeout=120)
        assert len(submissions(server)) == 1
    finally:
        slurm.configuration.write_text(usual)
        slurm.call("scontrol", "reconfigure")


def test_a_task_that_cannot_allocate_is_given_more(slurm, start, tmp_path):
    (tmp_path / "error").write_bytes(errors_pb2.Error(
        code=8, reason=errors_pb2.OUT_OF_MEMORY).SerializeToString())
    program = tmp_path / "once"
    program.write_text(f'#!/bin/sh\nmv {tmp_path}/error "$2" && exit 1\n'
                       f'exec {BIN}/unmixd "$@"\n')
    program.chmod(0o755)
    server = start(*FLAGS, f"--slurm-program={program}")
    server.client().factorize(mixtures(), rank=2).result(timeout=120)
    first, second = (float(line["memory"].split()[0])
                     for line in submissions(server))
    assert second == pytest.approx(2 * first, rel=0.02)


@pytest.mark.parametrize("flag, reason, says", [
    ("--slurm-option=--partition=none", "EXECUTOR_FAILURE", "partition"),
    ("--slurm-option=--time=6", "EXECUTOR_FAILURE", "PartitionTimeLimit"),
    ("--slurm-option=--mem=1T", "MEMORY_LIMIT_EXCEEDED", "Slurm refused"),
    ("--slurm-program=/missing", "EXECUTOR_FAILURE", "/missing: not found")])
def test_a_wrong_setting_fails_the_job_with_its_cause(
        slurm, start, flag, reason, says):
    server = start(*FLAGS, "--slurm-option=--partition=short", flag)
    error = refusal(server.client().factorize(mixtures(), rank=2).result)
    assert error.reason == reason and says in str(error)


def test_a_job_waits_for_a_controller_that_is_away(slurm, start):
    server = start(*FLAGS)
    slurm.stop("slurmctld")
    try:
        job = server.client().factorize(mixtures(), rank=2)
        wait_until(lambda: any(
            "contact" in line["message"] and line.get("job") == job.name
            for line in server.log()))
    finally:
        slurm.start_controller()
    job.result()


def test_the_tasks_of_a_dead_server_are_cancelled_by_the_next(slurm, start):
    server = start(*FLAGS)
    job = running(endless(server.client()))
    orphan = the_running_task(slurm)
    server.restart(signal.SIGKILL)
    wait_until(lambda: len(queue := slurm.queue()) == 1 and queue != [orphan])
    server.stop()
    wait_until(lambda: not slurm.queue())
    server.start()
    job.cancel()


def test_a_stop_cancels_the_tasks_of_many_jobs_in_time(slurm, start):
    server = start("--executor", "slurm", "--slurm-option=--begin=now+1hour",
                   workers=16)
    client = server.client()
    for _ in range(16):
        endless(client)
    wait_until(lambda: len(submissions(server)) >= 13)
    assert server.stop() == 0
    assert not slurm.queue()


def test_a_server_on_a_backup_leaves_the_originals_tasks_alone(
        slurm, start, tmp_path):
    server = start(*FLAGS)
    server.admin("backup", tmp_path / "backup")
    job = running(endless(server.client()))
    task = the_running_task(slurm)
    start(*FLAGS, folder="backup").client().factorize(
        mixtures(), rank=2).result()
    assert task in slurm.queue("--states=RUNNING")
    job.cancel()


def test_without_slurms_commands_the_server_does_not_start(tmp_path):
    done = run("unmixd", "--executor", "slurm", "--data-dir", tmp_path,
               "--listen", "127.0.0.1:0", PATH=str(tmp_path))
    assert done.returncode == 2 and "sbatch" in done.stderr


def test_another_cluster_cannot_be_chosen_for_sbatch_alone(tmp_path):
    done = run("unmixd", "--executor", "slurm", "--data-dir", tmp_path,
               "--listen", "127.0.0.1:0", "--slurm-option=--clusters=other")
    assert done.returncode == 2 and "SLURM_CONF" in done.stderr
