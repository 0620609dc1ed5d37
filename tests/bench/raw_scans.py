"""Reads the MS1 scans of a run, sharing no code with the product.

Of Debian's readers, pymzML has no mzXML, and msconvert refuses any term that
is newer than itself.
"""
from __future__ import annotations

import base64
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO
from xml.etree import ElementTree

import numpy as np
from scipy.io import netcdf_file

from product import Matrix

RUN_NAME = re.compile(r"\.(mzml|mzxml|cdf|nc)(\.gz)?$", re.IGNORECASE)
ANY_MZ = (0.0, np.inf)

# Terms of the PSI-MS vocabulary.
MS_LEVEL, START_TIME = "MS:1000511", "MS:1000016"
LOWEST_MZ, HIGHEST_MZ = "MS:1000501", "MS:1000500"
MZ_ARRAY, INTENSITY_ARRAY = "MS:1000514", "MS:1000515"
ZLIB = "MS:1000574"
POLARITIES = {"MS:1000130": "positive", "MS:1000129": "negative"}
NUMBERS = {"MS:1000521": "<f4", "MS:1000523": "<f8", "MS:1000519": "<i4",
           "MS:1000522": "<i8"}

# The attributes of each cvParam, by its accession.
Terms = dict[str, dict[str, str]]


@dataclass
class RawScan:
    seconds: float
    mz: Matrix
    intensity: Matrix
    # As compounds.tsv writes it; empty if the file does not say.
    polarity: str = ""
    mz_range: tuple[float, float] = ANY_MZ


def unpack(text: str | None, number: str, zipped: bool) -> Matrix:
    packed = base64.b64decode(text or "")
    if zipped and packed:
        packed = zlib.decompress(packed)
    return np.frombuffer(packed, number).astype(np.float64)


def elements(file: IO[bytes], *tags: str) -> Iterator[ElementTree.Element]:
    """Without namespaces. Each is emptied when the next is asked for."""
    for _, element in ElementTree.iterparse(file):
        element.tag = element.tag.split("}")[-1]
        if element.tag in tags:
            yield element
            element.clear()


def mzml_scans(file: IO[bytes]) -> Iterator[RawScan]:
    groups: dict[str, Terms] = {}

    def terms_in(element: ElementTree.Element) -> Terms:
        terms: Terms = {}
        for part in element.iter():
            if part.tag == "cvParam":
                terms[part.attrib["accession"]] = part.attrib
            elif part.tag == "referenceableParamGroupRef":
                terms.update(groups[part.attrib["ref"]])
        return terms

    def array(spectrum: ElementTree.Element, kind: str) -> Matrix:
        for element in spectrum.iter("binaryDataArray"):
            terms = terms_in(element)
            if any("Numpress" in term["name"] for term in terms.values()):
                raise ValueError("MS-Numpress is not read")
            if kind in terms:
                number, = (NUMBERS[term] for term in terms if term in NUMBERS)
                return unpack(element.findtext("binary"), number,
                              ZLIB in terms)
        return np.empty(0)

    for element in elements(file, "referenceableParamGroup", "spectrum"):
        terms = terms_in(element)
        if element.tag != "spectrum":
            groups[element.attrib["id"]] = terms
        elif terms.get(MS_LEVEL, {}).get("value") == "1":
            start = terms[START_TIME]
            unit = 60 if {"minute", "UO:0000031"} & {*start.values()} else 1
            scan = RawScan(
                unit * float(start["value"]), array(element, MZ_ARRAY),
                array(element, INTENSITY_ARRAY),
                "".join(POLARITIES.get(term, "") for term in terms))
            if len(element.findall(".//scanWindow")) == 1:
                scan.mz_range = (float(terms[LOWEST_MZ]["value"]),
                                 float(terms[HIGHEST_MZ]["value"]))
            yield scan


def mzxml_scans(file: IO[bytes]) -> Iterator[RawScan]:
    for element in elements(file, "scan"):
        peaks = element.find("peaks")
        if element.get("msLevel") != "1" or peaks is None:
            continue
        clock = re.fullmatch("PT(?:(.+)H)?(?:(.+)M)?(?:(.+)S)?",
                             element.attrib["retentionTime"])
        if not clock:
            raise ValueError("a retention time is no duration")
        hours, minutes, seconds = map(float, clock.groups("0"))
        mz, intensity = unpack(
            peaks.text, f">f{int(peaks.get('precision', 32)) // 8}",
            peaks.get("compressionType") == "zlib").reshape(-1, 2).T
        yield RawScan(
            3600 * hours + 60 * minutes + seconds, mz, intensity,
            {"+": "positive", "-": "negative"}.get(
                element.get("polarity", ""), ""),
            (float(element.get("startMz", 0)),
             float(element.get("endMz", np.inf))))


def netcdf_scans(file: IO[bytes]) -> Iterator[RawScan]:
    with netcdf_file(file, maskandscale=True) as andi:
        mz, intensity, times, starts = (
            np.array(andi.variables[name][:], np.float64)
            for name in ("mass_values", "intensity_values",
                         "scan_acquisition_time", "scan_index"))
        ends = starts + andi.variables["point_count"][:]
    for seconds, start, end in zip(times, starts, ends):
        points = slice(int(start), int(end))
        yield RawScan(seconds, mz[points], intensity[points])


def read_ms1_scans(path: Path) -> list[RawScan]:
    """Those that are not empty, in order of time and each of m/z."""
    content = path.read_bytes()
    if content.startswith(b"\x1f\x8b"):
        content = gzip.decompress(content)
    read = (netcdf_scans if content.startswith(b"CDF")
            else mzxml_scans if b"<mzXML" in content[:4096] else mzml_scans)
    scans = [scan for scan in read(io.BytesIO(content))
             if scan.intensity.any()]
    for scan in scans:
        order = np.argsort(scan.mz)
        scan.mz, scan.intensity = scan.mz[order], scan.intensity[order]
    return sorted(scans, key=lambda scan: scan.seconds)
