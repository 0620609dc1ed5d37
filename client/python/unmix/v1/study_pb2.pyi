from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
MISFIT_FEW_SHARED_COMPOUNDS: Misfit
MISFIT_LARGE_DRIFT: Misfit
MISFIT_SCATTERED_TIMES: Misfit
MISFIT_UNSPECIFIED: Misfit
PRESENCE_ABSENT: Presence
PRESENCE_DETECTED: Presence
PRESENCE_FILLED: Presence
PRESENCE_NOT_MEASURED: Presence
PRESENCE_UNSPECIFIED: Presence
SAMPLE_TYPE_BLANK: SampleType
SAMPLE_TYPE_QC: SampleType
SAMPLE_TYPE_SAMPLE: SampleType
SAMPLE_TYPE_UNSPECIFIED: SampleType

class AcrossRuns(_message.Message):
    __slots__ = ["blank_ratio", "in_blanks", "measurements", "median_rt_seconds", "qc_rsd", "top_run"]
    BLANK_RATIO_FIELD_NUMBER: _ClassVar[int]
    IN_BLANKS_FIELD_NUMBER: _ClassVar[int]
    MEASUREMENTS_FIELD_NUMBER: _ClassVar[int]
    MEDIAN_RT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    QC_RSD_FIELD_NUMBER: _ClassVar[int]
    TOP_RUN_FIELD_NUMBER: _ClassVar[int]
    blank_ratio: float
    in_blanks: bool
    measurements: _containers.RepeatedCompositeFieldContainer[Measurement]
    median_rt_seconds: float
    qc_rsd: float
    top_run: int
    def __init__(self, measurements: _Optional[_Iterable[_Union[Measurement, _Mapping]]] = ..., top_run: _Optional[int] = ..., blank_ratio: _Optional[float] = ..., in_blanks: bool = ..., qc_rsd: _Optional[float] = ..., median_rt_seconds: _Optional[float] = ...) -> None: ...

class Measurement(_message.Message):
    __slots__ = ["area", "height", "presence", "rt_seconds", "signal_to_noise"]
    AREA_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    PRESENCE_FIELD_NUMBER: _ClassVar[int]
    RT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    SIGNAL_TO_NOISE_FIELD_NUMBER: _ClassVar[int]
    area: float
    height: float
    presence: Presence
    rt_seconds: float
    signal_to_noise: float
    def __init__(self, presence: _Optional[_Union[Presence, str]] = ..., rt_seconds: _Optional[float] = ..., height: _Optional[float] = ..., area: _Optional[float] = ..., signal_to_noise: _Optional[float] = ...) -> None: ...

class StudyRun(_message.Message):
    __slots__ = ["absent", "amount", "batch", "class_name", "detected", "drift_seconds", "error", "filled", "landmarks", "largest_drift_seconds", "mass_offset_ppm", "misfit", "name", "not_measured", "order", "scatter_seconds", "shared", "subject", "type"]
    ABSENT_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    BATCH_FIELD_NUMBER: _ClassVar[int]
    CLASS_NAME_FIELD_NUMBER: _ClassVar[int]
    DETECTED_FIELD_NUMBER: _ClassVar[int]
    DRIFT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    FILLED_FIELD_NUMBER: _ClassVar[int]
    LANDMARKS_FIELD_NUMBER: _ClassVar[int]
    LARGEST_DRIFT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    MASS_OFFSET_PPM_FIELD_NUMBER: _ClassVar[int]
    MISFIT_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NOT_MEASURED_FIELD_NUMBER: _ClassVar[int]
    ORDER_FIELD_NUMBER: _ClassVar[int]
    SCATTER_SECONDS_FIELD_NUMBER: _ClassVar[int]
    SHARED_FIELD_NUMBER: _ClassVar[int]
    SUBJECT_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    absent: int
    amount: float
    batch: str
    class_name: str
    detected: int
    drift_seconds: _containers.RepeatedScalarFieldContainer[float]
    error: str
    filled: int
    landmarks: int
    largest_drift_seconds: float
    mass_offset_ppm: float
    misfit: Misfit
    name: str
    not_measured: int
    order: float
    scatter_seconds: float
    shared: float
    subject: str
    type: SampleType
    def __init__(self, name: _Optional[str] = ..., class_name: _Optional[str] = ..., type: _Optional[_Union[SampleType, str]] = ..., error: _Optional[str] = ..., misfit: _Optional[_Union[Misfit, str]] = ..., landmarks: _Optional[int] = ..., shared: _Optional[float] = ..., scatter_seconds: _Optional[float] = ..., drift_seconds: _Optional[_Iterable[float]] = ..., largest_drift_seconds: _Optional[float] = ..., mass_offset_ppm: _Optional[float] = ..., detected: _Optional[int] = ..., filled: _Optional[int] = ..., absent: _Optional[int] = ..., not_measured: _Optional[int] = ..., batch: _Optional[str] = ..., order: _Optional[float] = ..., amount: _Optional[float] = ..., subject: _Optional[str] = ...) -> None: ...

class StudySummary(_message.Message):
    __slots__ = ["compounds_in_blanks", "drift_at_seconds", "median_qc_rsd", "rare_peaks", "reference_run", "runs", "seldom_detected_compounds"]
    COMPOUNDS_IN_BLANKS_FIELD_NUMBER: _ClassVar[int]
    DRIFT_AT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    MEDIAN_QC_RSD_FIELD_NUMBER: _ClassVar[int]
    RARE_PEAKS_FIELD_NUMBER: _ClassVar[int]
    REFERENCE_RUN_FIELD_NUMBER: _ClassVar[int]
    RUNS_FIELD_NUMBER: _ClassVar[int]
    SELDOM_DETECTED_COMPOUNDS_FIELD_NUMBER: _ClassVar[int]
    compounds_in_blanks: int
    drift_at_seconds: _containers.RepeatedScalarFieldContainer[float]
    median_qc_rsd: float
    rare_peaks: int
    reference_run: int
    runs: _containers.RepeatedCompositeFieldContainer[StudyRun]
    seldom_detected_compounds: int
    def __init__(self, runs: _Optional[_Iterable[_Union[StudyRun, _Mapping]]] = ..., reference_run: _Optional[int] = ..., drift_at_seconds: _Optional[_Iterable[float]] = ..., rare_peaks: _Optional[int] = ..., compounds_in_blanks: _Optional[int] = ..., median_qc_rsd: _Optional[float] = ..., seldom_detected_compounds: _Optional[int] = ...) -> None: ...

class SampleType(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Misfit(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Presence(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
