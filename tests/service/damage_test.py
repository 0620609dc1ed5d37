"""Damage to what is stored is noticed, and mended where it can be."""
import os
import random
import signal

import pytest

from support import reflection
from support.unmixd import (TABLE, declaration, mixtures, refusal, run,
                            wait_until)


def flip_a_bit(path, place=0.5):
    content = bytearray(path.read_bytes())
    content[int(place * len(content))] ^= 0x10
    path.write_bytes(content)


def cut_short(path, place=0.5):
    os.truncate(path, int(place * path.stat().st_size))


def lose(path):
    path.unlink()


def content_of(server, content):
    [path] = server.folder.glob("content/*/" + declaration(content)["sha256"])
    return path


@pytest.mark.parametrize("damage", [flip_a_bit, cut_short])
def test_a_damaged_task_output_is_made_again(start, damage):
    server = start(workers=1)
    client = server.client()
    case = client.simulate(runs=4, compounds=60, run_seconds=60).result()
    runs = [case.exports[f"run_{n}.mzML"] for n in range(1, 5)] * 6
    whole = client.identify(runs, case.exports["library.msp"]).result()
    wait_until(lambda: not list(server.folder.glob("tasks/*")))
    job = client.identify(runs, case.exports["library.msp"])
    wait_until(lambda: len(list(server.folder.glob("tasks/*/read-*"))) >= 4)
    server.stop(signal.SIGKILL)
    places = random.Random(0)
    for path in sorted(server.folder.glob("tasks/*/read-*"))[:4]:
        damage(path, places.random())
    server.start()
    assert job.result().read("areas.csv") == whole.read("areas.csv")
    assert any("made again" in line["message"] for line in server.log())


@pytest.mark.parametrize("damage", [flip_a_bit, cut_short, lose])
def test_a_damaged_upload_is_refused_and_then_taken_anew(
        server, client, tmp_path, damage):
    (tmp_path / "table.csv").write_bytes(TABLE)
    file = client.upload(tmp_path / "table.csv")
    amounts = client.factorize(file, rank=1).result().read("amounts.csv")
    damage(content_of(server, TABLE))
    error = refusal(lambda: client.factorize(file, rank=1).result())
    assert error.reason == "STORAGE_FAILURE"
    assert "table.csv" in str(error) and "Upload it again" in str(error)
    assert refusal(client.inspect, file).reason == "STORAGE_FAILURE"
    assert client.upload(tmp_path / "table.csv").name == file.name
    assert client.factorize(file, rank=1).result().read(
        "amounts.csv") == amounts


def test_a_damaged_file_is_not_downloaded(server):
    name = server.put(TABLE)
    flip_a_bit(content_of(server, TABLE))
    reply = server.http("GET", f"/v1/{name}/content")
    assert (reply.status, reply.outcome) == (500, "STORAGE_FAILURE")
    assert len(list(server.folder.glob("content/*/*.damaged"))) == 1


def test_lost_content_is_taken_anew_under_another_name(server, client):
    first = server.put(TABLE)
    lose(content_of(server, TABLE))
    server.put(TABLE, name="other")
    assert server.http("GET", f"/v1/{first}/content").body == TABLE


def test_a_damaged_database_is_not_ready_and_gets_the_blame(start, tmp_path):
    server = start(database=None)
    job = server.client().factorize(mixtures(300, 300), rank=2)
    job.result()
    server.admin("backup", tmp_path / "backup")
    good = (tmp_path / "backup/unmix.sqlite").read_bytes()
    server.stop()
    with (server.folder / "unmix.sqlite").open("r+b") as database:
        database.seek(database.seek(0, os.SEEK_END) // 8192 * 4096)
        database.write(b"\xff" * 4096)
    server.start()
    wait_until(lambda: b"damaged" in server.http("GET", "/readyz").body)
    done = run("unmixd", "backup", tmp_path / "backup", *server.place)
    assert done.returncode != 0
    assert f"{server.folder}: the server's database is damaged" in done.stderr
    assert (tmp_path / "backup/unmix.sqlite").read_bytes() == good


def test_a_hung_volume_is_not_ready(start):
    server = start("--stall-time", "1s")
    # Opening a pipe that nobody reads blocks, as on such a volume.
    os.mkfifo(server.folder / "pipe")
    os.link(server.folder / "pipe", server.folder / "copy")
    (server.folder / "copy").rename(server.folder / "unmix.probe")
    wait_until(lambda: b"not answer" in server.http("GET", "/readyz").body)
    assert not reflection.is_serving(server.address)
    (server.folder / "unmix.probe").unlink()
    with (server.folder / "pipe").open("rb"):
        wait_until(lambda: server.http("GET", "/readyz").status == 200)
