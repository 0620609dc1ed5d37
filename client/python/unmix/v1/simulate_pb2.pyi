from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
SIMULATION_KIND_BICLUSTERS: SimulationKind
SIMULATION_KIND_GCMS: SimulationKind
SIMULATION_KIND_LCMS: SimulationKind
SIMULATION_KIND_NMR: SimulationKind
SIMULATION_KIND_SWATH: SimulationKind
SIMULATION_KIND_UNSPECIFIED: SimulationKind

class Simulate(_message.Message):
    __slots__ = ["options"]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    options: SimulateOptions
    def __init__(self, options: _Optional[_Union[SimulateOptions, _Mapping]] = ...) -> None: ...

class SimulateOptions(_message.Message):
    __slots__ = ["compounds", "kind", "noise", "run_seconds", "runs"]
    COMPOUNDS_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    NOISE_FIELD_NUMBER: _ClassVar[int]
    RUNS_FIELD_NUMBER: _ClassVar[int]
    RUN_SECONDS_FIELD_NUMBER: _ClassVar[int]
    compounds: int
    kind: SimulationKind
    noise: float
    run_seconds: float
    runs: int
    def __init__(self, compounds: _Optional[int] = ..., run_seconds: _Optional[float] = ..., kind: _Optional[_Union[SimulationKind, str]] = ..., noise: _Optional[float] = ..., runs: _Optional[int] = ...) -> None: ...

class SimulateSummary(_message.Message):
    __slots__ = ["columns", "options", "rows", "scans"]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    SCANS_FIELD_NUMBER: _ClassVar[int]
    columns: int
    options: SimulateOptions
    rows: int
    scans: int
    def __init__(self, options: _Optional[_Union[SimulateOptions, _Mapping]] = ..., scans: _Optional[int] = ..., rows: _Optional[int] = ..., columns: _Optional[int] = ...) -> None: ...

class SimulationKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
