import pytest

from lint.layout import MAX_FILES, faults

TREE = {
    "core/FOLDERS": "# A comment\nbase base.h\nrun run.h\n",
    "core/base/base.h": "// In and out.\n",
    "core/base/mutex.h": "std::mutex mutex_;\n",
    "core/run/run.h": '// In and out.\n#include "core/base/base.h"\n',
    "server/FOLDERS": "jobs jobs.h\n. server.h\n",
    "server/jobs/jobs.h": '// In and out.\n#include "core/run/run.h"\n',
    "server/server.h": '// In and out.\n#include "server/jobs/jobs.h"\n',
    "tests/core/run/run_test.cc": '#include "server/server.h"\n',
}


def faults_with(root, changes):
    for name, text in {**TREE, **changes}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return list(faults(root))


def test_a_tree_in_order_passes(tmp_path):
    assert faults_with(tmp_path, {}) == []


@pytest.mark.parametrize("name, text, complaint", [
    ("core/base/a.cc", '\n#include "core/run/run.h"',
     "core/base/a.cc:2: core/run comes after core/base"),
    ("server/jobs/a.cc", '#include "server/server.h"',
     "server comes after server/jobs"),
    ("core/run/a.cc", '#include "unmix/v1/jobs.pb.h"', "may not include"),
    ("client/cli/a.cc", '#include "core/run/run.h"', "may not include"),
    ("core/run/new/a.cc", "", "add this folder to core/FOLDERS"),
    ("core/run/run.h", "#ifndef RUN_H_", "main header must open"),
    ("server/jobs/a.h", "std::shared_mutex mutex_;", "core/base/mutex.h"),
    ("tests/core/ms/a_test.cc", "", "the folder of the code it tests")])
def test_each_fault_is_named(tmp_path, name, text, complaint):
    fault, = faults_with(tmp_path, {name: text})
    assert complaint in fault


def test_a_crowded_folder_is_refused(tmp_path):
    files = {f"core/run/{i}.cc": "" for i in range(MAX_FILES - 1)}
    assert faults_with(tmp_path, files) == []
    fault, = faults_with(tmp_path, {"core/run/one_more.cc": ""})
    assert "Split the folder" in fault
