"""Metrics, logs, readiness and settings."""
import re
import socket

import pytest
from prometheus_client.parser import text_string_to_metric_families

from support import reflection
from support.unmixd import (ROOT, endless, mixtures, refusal, run, running,
                            wait_until)

MANUAL = (ROOT / "docs" / "operations.md").read_text()


def test_metrics_follow_the_work_and_are_in_the_manual(start):
    server = start(workers=1)
    client = server.client()
    client.factorize(mixtures(), rank=2).result()
    refusal(client.job("jobs/0").status)
    reserved = running(endless(client)).status().memory_estimate_bytes
    endless(client)
    metrics = server.metrics()
    assert metrics.items() >= {
        "unmix_ready": 1, "unmix_jobs_running": 1, "unmix_jobs_queued": 1,
        "unmix_memory_reserved_bytes": reserved,
        'unmix_jobs_ended_total{analysis="factorize",state="succeeded"}': 1,
        'unmix_calls_total{code="NOT_FOUND",method="GetJob",protocol="grpc"}':
            1}.items()
    families = list(text_string_to_metric_families(
        server.http("GET", "/metrics").body.decode()))
    assert len(families) > 10
    assert [f.name for f in families if f"`{f.name}" not in MANUAL] == []


def test_the_log_follows_a_job_by_its_name(server):
    job = server.client(server.token('a "user"')).factorize(mixtures(), rank=7)
    refusal(job.result)
    server.stop()
    lines = {line["message"]: line for line in server.log()
             if line.get("job") == job.name}
    assert set(lines) == {"job queued", "job started", "job failed"}
    assert lines["job failed"].items() >= {
        "user": 'a "user"', "reason": "INVALID_OPTION"}.items()


def test_readiness_follows_the_store(server):
    assert reflection.is_serving(server.address)
    (server.folder / "content").rename(server.folder / "away")
    wait_until(lambda: server.http("GET", "/readyz").status == 503)
    assert not reflection.is_serving(server.address)
    assert server.http("GET", "/healthz").status == 200
    (server.folder / "away").rename(server.folder / "content")
    wait_until(lambda: server.http("GET", "/readyz").status == 200)


def test_a_flag_overrides_the_environment(start, monkeypatch):
    monkeypatch.setenv("UNMIXD_MEMORY", "1G")
    monkeypatch.setenv("UNMIXD_WORKERS", "5")
    monkeypatch.setenv("UNMIXD_QUOTA", "1G, lipids=2G")
    server = start(workers=3)
    token = server.token("lipids")
    assert server.metrics(token).items() >= {
        "unmix_memory_limit_bytes": 1 << 30, "unmix_workers": 3}.items()
    assert server.client(token).user().quota_bytes == 2 << 30


@pytest.mark.parametrize("variable, value", [
    ("UNMIXD_MEMORY", "16"), ("UNMIXD_KEEP_JOBS", "30"),
    ("UNMIXD_QUOTA", "200"),
    ("UNMIXD_MAX_QUEUED", "0"), ("UNMIXD_REQUIRE_AUTHENTICATION", "maybe")])
def test_a_bad_setting_is_named(tmp_path, variable, value):
    done = run("unmixd", "--data-dir", tmp_path, "--listen", "127.0.0.1:0",
               **{variable: value})
    assert done.returncode == 2
    assert f'{variable} is "{value}" but must be' in done.stderr


def test_every_flag_is_in_the_manual():
    flags = set(re.findall(r"--[a-z-]+", run("unmixd", "--help").stdout))
    assert {flag for flag in flags if f"`{flag}" not in MANUAL} == {
        "--help", "--version"}


def test_systemd_is_told_when_it_is_ready(start, monkeypatch, tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(tmp_path / "notify"))
        manager.settimeout(120)
        monkeypatch.setenv("NOTIFY_SOCKET", manager.getsockname())
        start()
        assert manager.recv(100) == b"READY=1"


def test_a_misspelt_variable_is_logged(start, monkeypatch):
    monkeypatch.setenv("UNMIXD_QUOTAS", "1G")
    assert start().log()[0]["variable"] == "UNMIXD_QUOTAS"
