"""Holds the C++ code to the layout of core/FOLDERS and server/FOLDERS.

usage: layout.py ROOT
"""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# The trees whose headers each tree may include. unmix/ is the generated API.
MAY_INCLUDE = {
    "core": {"core"},
    "proto": {"proto", "unmix"},
    "server": {"core", "proto", "server", "unmix"},
    "client": {"client", "proto", "unmix"},
}
ORDERED_TREES = ("core", "server")
# About thirty. A folder of more holds two ideas.
MAX_FILES = 32
MUTEX_HEADER = Path("core/base/mutex.h")
UNCHECKED_LOCK = re.compile(r"std::\w*(mutex|condition_variable)")
INCLUDE = re.compile(r'#include "((\w+)/.*)"')


def sources_in(root: Path, tree: str) -> list[Path]:
    return sorted(path.relative_to(root) for path in (root / tree).rglob("*")
                  if path.suffix in (".cc", ".h")
                  and "node_modules" not in path.parts)


def main_headers(root: Path) -> dict[Path, str]:
    """By folder, in the order of the lists."""
    headers = {}
    for tree in ORDERED_TREES:
        for line in (root / tree / "FOLDERS").read_text().splitlines():
            if line and not line.startswith("#"):
                folder, header = line.split()
                headers[Path(tree, folder)] = header
    return headers


def folder_faults(root: Path, headers: dict[Path, str]) -> Iterator[str]:
    for tree in ORDERED_TREES:
        folders = [path.parent for path in sources_in(root, tree)]
        for folder in sorted(set(folders)):
            if folder not in headers:
                yield f"{folder}: add this folder to {tree}/FOLDERS."
            if folders.count(folder) > MAX_FILES:
                yield (f"{folder}: {folders.count(folder)} files are too many."
                       " Split the folder.")
        for path in sources_in(root, f"tests/{tree}"):
            if not (root / path.parent.relative_to("tests")).is_dir():
                yield f"{path}: move it to the folder of the code it tests."
    for folder, name in headers.items():
        header = root / folder / name
        if not header.exists() or not header.read_text().startswith("//"):
            yield (f"{folder / name}: this main header must open with what "
                   "comes into its folder and what goes out.")


def line_faults(path: Path, line: str, order: list[Path]) -> Iterator[str]:
    tree = path.parts[0]
    if (tree in ORDERED_TREES and path != MUTEX_HEADER
            and UNCHECKED_LOCK.search(line)):
        yield f"use {MUTEX_HEADER}, whose locks the compiler can check."
    include = INCLUDE.match(line)
    if not include or include[2] not in MAY_INCLUDE.keys() | {"unmix"}:
        return
    own, other = path.parent, Path(include[1]).parent
    if include[2] not in MAY_INCLUDE[tree]:
        yield f"{tree}/ may not include {include[1]}."
    elif (own in order and other in order
          and order.index(other) > order.index(own)):
        yield (f"{other} comes after {own} in {tree}/FOLDERS. Move what is "
               "needed of it to an earlier folder.")


def faults(root: Path) -> Iterator[str]:
    headers = main_headers(root)
    yield from folder_faults(root, headers)
    for tree in MAY_INCLUDE:
        for path in sources_in(root, tree):
            lines = (root / path).read_text().splitlines()
            for number, line in enumerate(lines, 1):
                for fault in line_faults(path, line, list(headers)):
                    yield f"{path}:{number}: {fault}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or 0)
