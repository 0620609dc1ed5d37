import shutil
import subprocess
import sys

import pytest

from support.unmixd import ROOT, run

PIP = [sys.executable, "-m", "pip", "--quiet"]
# What it depends on comes from the system.
OFFLINE = ["--no-index", "--no-build-isolation"]

PROGRAM = """
import importlib.metadata, unmix
with unmix.Client() as client:
    case = client.simulate(compounds=20, run_seconds=40).result().exports
    result = client.identify(case["run.mzML"], case["library.msp"]).result()
    print(unmix.__file__, importlib.metadata.version("unmix"),
          result.table("compounds.tsv")["name"].count())
"""


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_installs_and_runs_outside_the_checkout(tmp_path, source):
    def call(*command, **options):
        return subprocess.run(command, cwd=tmp_path, check=True, text=True,
                              stdout=subprocess.PIPE, **options).stdout

    shutil.copytree(ROOT / "client/python", tmp_path / "repo/client/python")
    if source == "wheel":
        call(*PIP, "wheel", *OFFLINE, "--no-deps", "./repo/client/python")
        requirement, = tmp_path.glob("unmix-*-py3-none-any.whl")
    else:
        for step in ("init --quiet", "add .", "commit --quiet -m test"):
            call("git", "-C", "repo", "-c", "user.name=test", "-c",
                 "user.email=test@example.org", *step.split())
        requirement = f"git+file://{tmp_path}/repo#subdirectory=client/python"
    call(sys.executable, "-m", "venv", "--system-site-packages",
         "--without-pip", "venv")
    call("venv/bin/python", *PIP[1:], "install", *OFFLINE, requirement)
    shutil.rmtree(tmp_path / "repo")

    path, version, named = call("venv/bin/python", "-c", PROGRAM).split()
    assert path.startswith(str(tmp_path / "venv"))
    assert run("unmixd", "--version").stdout.split() == ["unmixd", version]
    assert int(named) > 15
    for typed in ("py.typed", "v1/jobs_pb2.pyi"):
        assert list(tmp_path.glob(f"venv/**/unmix/{typed}"))


def test_the_generated_messages_are_current(tmp_path):
    def generated(folder):
        return {file.relative_to(folder): file.read_text()
                for pattern in ("py", "pyi")
                for file in folder.glob(f"unmix/**/*_pb2.{pattern}")}

    package = ROOT / "client/python"
    subprocess.run([package / "generate", tmp_path], check=True)
    assert generated(tmp_path) == generated(package), "run generate"
