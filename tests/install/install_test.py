"""What `cmake --install` and the Debian packages put outside the checkout."""
import configparser
import os
import re
import shlex
import socket
import subprocess

import pandas as pd
import pytest

import unmix
from support.unmixd import BIN, ROOT, refusal

BUILD = BIN.parent


def call(*command, **options):
    done = subprocess.run(command, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, **options)
    assert done.returncode == 0, done.stdout
    return done.stdout


def names_in(folder):
    return list(pd.read_csv(folder / "compounds.tsv", sep="\t").name.dropna())


def identify(prefix, folder):
    """Runs the main job with nothing but the programs under `prefix`."""
    for step in ("simulate --compounds 20 --run-seconds 40 --out .",
                 "identify run.mzML --library library.msp --out result"):
        call(prefix / "bin/unmix", *step.split(), cwd=folder,
             env={**os.environ, "PATH": ""})
    names = names_in(folder / "result")
    assert len(names) > 15
    return names


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    call("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    """Both packages, unpacked into one root beside their files."""
    folder = tmp_path_factory.mktemp("packages")
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder)
    for package in folder.glob("*.deb"):
        call("dpkg-deb", "--extract", package, folder / "root")
    return folder


def test_the_installed_programs_and_libraries_agree(prefix, server, tmp_path):
    names = identify(prefix, tmp_path)
    call("cmake", "-S", ROOT / "tests/install/consumer", "-B", tmp_path,
         "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", tmp_path)
    inputs = [tmp_path / "run.mzML", tmp_path / "library.msp"]
    assert call(tmp_path / "with_core", *inputs).splitlines() == names
    call(tmp_path / "with_client", *inputs, server.address, tmp_path / "out")
    assert names_in(tmp_path / "out") == names


def test_nothing_installed_points_into_the_checkout(prefix):
    files = list(prefix.glob("lib*/**/*.cmake"))
    assert files
    assert [file for file in files if str(ROOT) in file.read_text()] == []
    assert {file.name for file in prefix.glob("include/*/*")} == {
        "client.h", "core.h", "v1"}


@pytest.mark.parametrize("part, found", [("core", True), ("server", False)])
def test_a_component_is_found_alone(prefix, tmp_path, part, found):
    done = subprocess.run(
        ["cmake", "-S", ROOT / "tests/install/consumer", "-B", tmp_path, "-G",
         "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}", f"-DPARTS={part}",
         "-DCMAKE_DISABLE_FIND_PACKAGE_Protobuf=ON"],
        capture_output=True, text=True)
    assert (done.returncode == 0) == found
    assert ("no component server" in done.stderr) != found


def test_the_package_runs_the_main_job(packages, prefix, tmp_path):
    identify(packages / "root/usr", tmp_path)
    assert ({file.name for file in prefix.rglob("*") if file.is_file()}
            <= {file.name for file in packages.glob("root/usr/**/*")})


def test_the_package_depends_on_each_library_that_it_loads(packages):
    package, = packages.glob("unmix_*.deb")
    depends = call("dpkg-deb", "--field", package, "Depends").strip()
    provided = call("dpkg-query", "--listfiles", *depends.split(", "),
                    # These come with apt itself.
                    "libc6", "libgcc-s1", "libstdc++6")
    needed = re.findall(r"NEEDED\s+(\S+)", call(
        "objdump", "-p", *packages.glob("root/usr/bin/*")))
    assert needed
    assert [name for name in needed if f"/{name}" not in provided] == []


def test_the_unit_starts_a_server_that_asks_for_tokens(packages, tmp_path):
    lines = (packages / "root/lib/systemd/system/unmixd.service").read_text()
    unit = configparser.ConfigParser(strict=False)
    unit.read_string(lines)
    assert unit["Service"]["Type"] == "notify"
    settings = dict(
        setting.split("=") for line in re.findall("\nEnvironment=(.*)", lines)
        for setting in shlex.split(line))
    examples = re.findall(r"^#UNMIXD_(\w+)=", (
        packages / "root/etc/unmixd.conf").read_text(), re.M)
    program = f"{packages}/root{unit['Service']['ExecStart']}"
    flags = call(program, "--help").split()
    for name in examples + [name[len("UNMIXD_"):] for name in settings]:
        assert "--" + name.lower().replace("_", "-") in flags

    address = f"unix:{tmp_path}/rpc"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(tmp_path / "notify"))
        systemd.settimeout(120)
        with subprocess.Popen(
                [program, "--data-dir", tmp_path / "d", "--listen", address],
                env={**os.environ, **settings,
                     "NOTIFY_SOCKET": systemd.getsockname()}) as process:
            try:
                assert systemd.recv(100) == b"READY=1"
                with unmix.Client(address) as client:
                    assert refusal(client.user).reason == "NOT_AUTHENTICATED"
            finally:
                process.terminate()
    assert process.returncode == 0
