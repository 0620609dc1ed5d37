"""The viewer's types come from proto/report.proto."""
import shutil
import subprocess

import pytest

from support.unmixd import ROOT


def test_the_generated_types_are_current(tmp_path):
    subprocess.run([ROOT / "client/web/generate", tmp_path / "data.ts"],
                   check=True)
    committed = (ROOT / "client/web/viewer/data.ts").read_text()
    assert (tmp_path / "data.ts").read_text() == committed, "run generate"


@pytest.mark.parametrize("field, complaint", [
    ("double drift = 9;", "Run.drift: give its (decimals) or (digits)"),
    ("float drift = 9;", "Run.drift: a report cannot hold this type")])
def test_a_field_that_cannot_be_written_is_refused(tmp_path, field, complaint):
    shutil.copytree(ROOT / "proto", tmp_path / "proto")
    (tmp_path / "client/web").mkdir(parents=True)
    script = shutil.copy(ROOT / "client/web/generate", tmp_path / "client/web")
    schema = tmp_path / "proto/report.proto"
    schema.write_text(schema.read_text().replace(
        "message Run {", "message Run {" + field))
    done = subprocess.run([script, tmp_path / "data.ts"], text=True,
                          stderr=subprocess.PIPE)
    assert done.returncode == 1 and complaint in done.stderr
