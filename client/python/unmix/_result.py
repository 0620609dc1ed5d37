"""What a job that succeeded leaves."""
from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from unmix import _transfer
from unmix._access import FilePath
from unmix._connection import Connection
from unmix._error import Error
from unmix.v1 import factorize_pb2, files_pb2, identify_pb2, jobs_pb2

# A sample can be called 007, and a compound NA.
_TEXT_COLUMNS = ("name", "formula", "inchikey", "adduct", "accession",
                 "isomers", "targets", "library", "sample", "class", "dose",
                 "time", "top_run", "smiles", "compound_class", "loss",
                 "batch", "subject", "comparison", "left_out", "filename",
                 "id", "position")


def _unguarded(text: object) -> object:
    """Takes off the apostrophe that keeps a spreadsheet from running it."""
    guarded = isinstance(text, str) and re.match("'[-=+@\t\r]", text)
    return str(text)[1:] if guarded else text


class Result:
    """The results of a job.

    The attributes are in memory. table(), read() and save() fetch from the
    server, so they need the client to be open.
    """

    def __init__(self, connection: Connection, job: jobs_pb2.Job,
                 events: Sequence[jobs_pb2.JobEvent]) -> None:
        self._connection = connection
        self._job = job
        self._events = events

    @property
    def summary(self) -> jobs_pb2.Summary:
        """The warnings, the options as they ran, and the figures."""
        return self._job.summary

    @property
    def amounts(self) -> NDArray[np.float64]:
        """Observations x rank."""
        return self._factor(factorize_pb2.FactorBlock.AMOUNTS)

    @property
    def spectra(self) -> NDArray[np.float64]:
        """Rank x channels."""
        return self._factor(factorize_pb2.FactorBlock.SPECTRA).T

    @property
    def compounds(self) -> list[identify_pb2.Compound]:
        """From identify and resolve, each with its spectra and candidates."""
        return [compound for event in self._events
                for compound in event.compounds.compounds]

    @property
    def exports(self) -> dict[str, files_pb2.File]:
        """The files, by name. Each can be the input of another job."""
        return {file.display_name: file for file in self._job.exports}

    def read(self, name: str) -> bytes:
        """The content of an export, such as "spectra.msp"."""
        if name not in self.exports:
            raise KeyError(f"there is no export {name!r}, only "
                           + ", ".join(self.exports))
        content = io.BytesIO()
        _transfer.download(self._connection, self.exports[name], content)
        return content.getvalue()

    def table(self, name: str) -> pd.DataFrame:
        """An export that is a table, such as "compounds.tsv".

        The first column of a matrix, such as "amounts.csv", is the index.
        The classes of "metaboanalyst.csv" are a second level of its columns.
        """
        content = io.BytesIO(self.read(name))
        if not name.endswith((".csv", ".tsv")):
            raise ValueError(f"{name} is no table. Use read() or save().")
        classes = None
        if name == "metaboanalyst.csv":
            header, classes, rest = content.getvalue().split(b"\n", 2)
            content = io.BytesIO(header + b"\n" + rest)
        is_csv = name.endswith(".csv")
        is_matrix = is_csv and not name.startswith("gnps_")
        table = pd.read_csv(
            content, sep="," if is_csv else "\t", keep_default_na=False,
            na_values=["", "nan"] if is_matrix else [""],
            float_precision="round_trip", low_memory=False,
            converters={0: str} if is_matrix else None,
            dtype=None if is_matrix else dict.fromkeys(_TEXT_COLUMNS, str))
        for column in table.columns:
            if not pd.api.types.is_numeric_dtype(table[column]):
                table[column] = table[column].map(_unguarded)
        # Those of another program's features may be names, or masses.
        if "id" in table and not is_matrix and all(
                re.fullmatch("0|[1-9][0-9]{0,17}", str(one))
                for one in table["id"]):
            table["id"] = table["id"].astype(np.int64)
        table.columns = table.columns.map(_unguarded)
        if is_matrix:
            table = table.set_index(table.columns[0])
        if classes is not None:
            labels = next(csv.reader([classes.decode()]))[1:]
            table.columns = pd.MultiIndex.from_arrays(
                [table.columns, list(map(_unguarded, labels))],
                names=["sample", "class"])
        return table

    def save(self, folder: FilePath) -> None:
        """Downloads all exports. None is replaced until all have arrived."""
        for name in self.exports:
            if re.search(r"^\.|[/\\:]", name):
                raise Error(f"the server named an export {name!r}, which is "
                            "not a plain name.", "INTERNAL")
        Path(folder).mkdir(parents=True, exist_ok=True)
        _transfer.download_all(
            self._connection,
            {Path(folder, name): file for name, file in self.exports.items()})

    def _factor(self, factor: int) -> NDArray[np.float64]:
        blocks = [event.factors for event in self._events
                  if event.factors.factor == factor]
        if not blocks:
            raise AttributeError("this job factorized no matrix. See its "
                                 "compounds and exports.")
        return np.concatenate(
            [np.fromiter(block.values, np.float64).reshape(len(block.names),
                                                           block.rank)
             for block in blocks])
