from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
NORMALIZATION_PQN: Normalization
NORMALIZATION_TOTAL_SUM: Normalization
NORMALIZATION_UNSPECIFIED: Normalization
SCALING_PARETO: Scaling
SCALING_UNIT_VARIANCE: Scaling
SCALING_UNSPECIFIED: Scaling
TRANSFORM_LOG_FOLD_CHANGE: Transform
TRANSFORM_SQRT: Transform
TRANSFORM_UNSPECIFIED: Transform

class AxisRange(_message.Message):
    __slots__ = ["high", "low"]
    HIGH_FIELD_NUMBER: _ClassVar[int]
    LOW_FIELD_NUMBER: _ClassVar[int]
    high: float
    low: float
    def __init__(self, low: _Optional[float] = ..., high: _Optional[float] = ...) -> None: ...

class Preprocessing(_message.Message):
    __slots__ = ["align_max_shift", "axis_max", "axis_min", "baseline_width", "bin_width", "exclude", "normalization", "refuse_negative", "scaling", "transform"]
    ALIGN_MAX_SHIFT_FIELD_NUMBER: _ClassVar[int]
    AXIS_MAX_FIELD_NUMBER: _ClassVar[int]
    AXIS_MIN_FIELD_NUMBER: _ClassVar[int]
    BASELINE_WIDTH_FIELD_NUMBER: _ClassVar[int]
    BIN_WIDTH_FIELD_NUMBER: _ClassVar[int]
    EXCLUDE_FIELD_NUMBER: _ClassVar[int]
    NORMALIZATION_FIELD_NUMBER: _ClassVar[int]
    REFUSE_NEGATIVE_FIELD_NUMBER: _ClassVar[int]
    SCALING_FIELD_NUMBER: _ClassVar[int]
    TRANSFORM_FIELD_NUMBER: _ClassVar[int]
    align_max_shift: float
    axis_max: float
    axis_min: float
    baseline_width: float
    bin_width: float
    exclude: _containers.RepeatedCompositeFieldContainer[AxisRange]
    normalization: Normalization
    refuse_negative: bool
    scaling: Scaling
    transform: Transform
    def __init__(self, axis_min: _Optional[float] = ..., axis_max: _Optional[float] = ..., exclude: _Optional[_Iterable[_Union[AxisRange, _Mapping]]] = ..., baseline_width: _Optional[float] = ..., align_max_shift: _Optional[float] = ..., bin_width: _Optional[float] = ..., refuse_negative: bool = ..., normalization: _Optional[_Union[Normalization, str]] = ..., transform: _Optional[_Union[Transform, str]] = ..., scaling: _Optional[_Union[Scaling, str]] = ...) -> None: ...

class PreprocessingSummary(_message.Message):
    __slots__ = ["columns", "input_columns", "negative_cells", "options"]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    INPUT_COLUMNS_FIELD_NUMBER: _ClassVar[int]
    NEGATIVE_CELLS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    columns: int
    input_columns: int
    negative_cells: int
    options: Preprocessing
    def __init__(self, options: _Optional[_Union[Preprocessing, _Mapping]] = ..., input_columns: _Optional[int] = ..., columns: _Optional[int] = ..., negative_cells: _Optional[int] = ...) -> None: ...

class Normalization(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Transform(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Scaling(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
