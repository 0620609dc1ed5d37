from unmix.v1 import compare_pb2 as _compare_pb2
from unmix.v1 import factorize_pb2 as _factorize_pb2
from unmix.v1 import peaks_pb2 as _peaks_pb2
from unmix.v1 import preprocessing_pb2 as _preprocessing_pb2
from unmix.v1 import tables_pb2 as _tables_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

COLUMN_PHASE_POLAR: ColumnPhase
COLUMN_PHASE_SEMI_STANDARD_NONPOLAR: ColumnPhase
COLUMN_PHASE_STANDARD_NONPOLAR: ColumnPhase
COLUMN_PHASE_UNSPECIFIED: ColumnPhase
DESCRIPTOR: _descriptor.FileDescriptor
GROUPING_MASS: Grouping
GROUPING_SHAPE: Grouping
GROUPING_UNSPECIFIED: Grouping
IONIZATION_ELECTRON_IMPACT: Ionization
IONIZATION_SOFT: Ionization
IONIZATION_UNSPECIFIED: Ionization

class KnownScores(_message.Message):
    __slots__ = ["correct_energy", "identification", "interference", "missing", "recovery", "splitting"]
    CORRECT_ENERGY_FIELD_NUMBER: _ClassVar[int]
    IDENTIFICATION_FIELD_NUMBER: _ClassVar[int]
    INTERFERENCE_FIELD_NUMBER: _ClassVar[int]
    MISSING_FIELD_NUMBER: _ClassVar[int]
    RECOVERY_FIELD_NUMBER: _ClassVar[int]
    SPLITTING_FIELD_NUMBER: _ClassVar[int]
    correct_energy: float
    identification: float
    interference: float
    missing: _containers.RepeatedScalarFieldContainer[str]
    recovery: bool
    splitting: float
    def __init__(self, correct_energy: _Optional[float] = ..., interference: _Optional[float] = ..., splitting: _Optional[float] = ..., identification: _Optional[float] = ..., recovery: bool = ..., missing: _Optional[_Iterable[str]] = ...) -> None: ...

class Resolve(_message.Message):
    __slots__ = ["comparison", "files", "known_file", "libraries", "options", "preprocessing", "retention_markers_file", "samples_file", "standards_file", "table_format"]
    COMPARISON_FIELD_NUMBER: _ClassVar[int]
    FILES_FIELD_NUMBER: _ClassVar[int]
    KNOWN_FILE_FIELD_NUMBER: _ClassVar[int]
    LIBRARIES_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PREPROCESSING_FIELD_NUMBER: _ClassVar[int]
    RETENTION_MARKERS_FILE_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FILE_FIELD_NUMBER: _ClassVar[int]
    STANDARDS_FILE_FIELD_NUMBER: _ClassVar[int]
    TABLE_FORMAT_FIELD_NUMBER: _ClassVar[int]
    comparison: _compare_pb2.ComparisonOptions
    files: _containers.RepeatedScalarFieldContainer[str]
    known_file: str
    libraries: _containers.RepeatedScalarFieldContainer[str]
    options: ResolveOptions
    preprocessing: _preprocessing_pb2.Preprocessing
    retention_markers_file: str
    samples_file: str
    standards_file: str
    table_format: _tables_pb2.TableFormat
    def __init__(self, files: _Optional[_Iterable[str]] = ..., libraries: _Optional[_Iterable[str]] = ..., options: _Optional[_Union[ResolveOptions, _Mapping]] = ..., preprocessing: _Optional[_Union[_preprocessing_pb2.Preprocessing, _Mapping]] = ..., known_file: _Optional[str] = ..., table_format: _Optional[_Union[_tables_pb2.TableFormat, _Mapping]] = ..., samples_file: _Optional[str] = ..., retention_markers_file: _Optional[str] = ..., standards_file: _Optional[str] = ..., comparison: _Optional[_Union[_compare_pb2.ComparisonOptions, _Mapping]] = ...) -> None: ...

class ResolveOptions(_message.Message):
    __slots__ = ["column_phase", "detector_ceiling", "end_seconds", "grouping", "ionization", "keep_doubtful", "mass_resolution", "mass_tolerance_ppm", "max_candidates", "max_mz", "min_detected_share", "min_height", "min_mz", "min_quality", "min_score", "ms1_tolerance_ppm", "noise_level", "peak_width_seconds", "rank", "relative_noise", "retention_index_tolerance", "rt_tolerance_seconds", "skew_ms_per_da", "skip_formulas", "skip_unreadable_runs", "solver", "spectrum_mode", "standard_rt_tolerance_seconds", "start_seconds", "subsample_da"]
    COLUMN_PHASE_FIELD_NUMBER: _ClassVar[int]
    DETECTOR_CEILING_FIELD_NUMBER: _ClassVar[int]
    END_SECONDS_FIELD_NUMBER: _ClassVar[int]
    GROUPING_FIELD_NUMBER: _ClassVar[int]
    IONIZATION_FIELD_NUMBER: _ClassVar[int]
    KEEP_DOUBTFUL_FIELD_NUMBER: _ClassVar[int]
    MASS_RESOLUTION_FIELD_NUMBER: _ClassVar[int]
    MASS_TOLERANCE_PPM_FIELD_NUMBER: _ClassVar[int]
    MAX_CANDIDATES_FIELD_NUMBER: _ClassVar[int]
    MAX_MZ_FIELD_NUMBER: _ClassVar[int]
    MIN_DETECTED_SHARE_FIELD_NUMBER: _ClassVar[int]
    MIN_HEIGHT_FIELD_NUMBER: _ClassVar[int]
    MIN_MZ_FIELD_NUMBER: _ClassVar[int]
    MIN_QUALITY_FIELD_NUMBER: _ClassVar[int]
    MIN_SCORE_FIELD_NUMBER: _ClassVar[int]
    MS1_TOLERANCE_PPM_FIELD_NUMBER: _ClassVar[int]
    NOISE_LEVEL_FIELD_NUMBER: _ClassVar[int]
    PEAK_WIDTH_SECONDS_FIELD_NUMBER: _ClassVar[int]
    RANK_FIELD_NUMBER: _ClassVar[int]
    RELATIVE_NOISE_FIELD_NUMBER: _ClassVar[int]
    RETENTION_INDEX_TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    RT_TOLERANCE_SECONDS_FIELD_NUMBER: _ClassVar[int]
    SKEW_MS_PER_DA_FIELD_NUMBER: _ClassVar[int]
    SKIP_FORMULAS_FIELD_NUMBER: _ClassVar[int]
    SKIP_UNREADABLE_RUNS_FIELD_NUMBER: _ClassVar[int]
    SOLVER_FIELD_NUMBER: _ClassVar[int]
    SPECTRUM_MODE_FIELD_NUMBER: _ClassVar[int]
    STANDARD_RT_TOLERANCE_SECONDS_FIELD_NUMBER: _ClassVar[int]
    START_SECONDS_FIELD_NUMBER: _ClassVar[int]
    SUBSAMPLE_DA_FIELD_NUMBER: _ClassVar[int]
    column_phase: ColumnPhase
    detector_ceiling: float
    end_seconds: float
    grouping: Grouping
    ionization: Ionization
    keep_doubtful: bool
    mass_resolution: _peaks_pb2.MassResolution
    mass_tolerance_ppm: float
    max_candidates: int
    max_mz: float
    min_detected_share: float
    min_height: float
    min_mz: float
    min_quality: float
    min_score: float
    ms1_tolerance_ppm: float
    noise_level: float
    peak_width_seconds: float
    rank: int
    relative_noise: float
    retention_index_tolerance: float
    rt_tolerance_seconds: float
    skew_ms_per_da: float
    skip_formulas: bool
    skip_unreadable_runs: bool
    solver: _factorize_pb2.Solver
    spectrum_mode: _peaks_pb2.SpectrumMode
    standard_rt_tolerance_seconds: float
    start_seconds: float
    subsample_da: float
    def __init__(self, rank: _Optional[int] = ..., start_seconds: _Optional[float] = ..., end_seconds: _Optional[float] = ..., min_mz: _Optional[float] = ..., max_mz: _Optional[float] = ..., solver: _Optional[_Union[_factorize_pb2.Solver, str]] = ..., subsample_da: _Optional[float] = ..., grouping: _Optional[_Union[Grouping, str]] = ..., ionization: _Optional[_Union[Ionization, str]] = ..., ms1_tolerance_ppm: _Optional[float] = ..., peak_width_seconds: _Optional[float] = ..., mass_tolerance_ppm: _Optional[float] = ..., rt_tolerance_seconds: _Optional[float] = ..., min_score: _Optional[float] = ..., max_candidates: _Optional[int] = ..., skip_unreadable_runs: bool = ..., noise_level: _Optional[float] = ..., relative_noise: _Optional[float] = ..., mass_resolution: _Optional[_Union[_peaks_pb2.MassResolution, str]] = ..., spectrum_mode: _Optional[_Union[_peaks_pb2.SpectrumMode, str]] = ..., min_height: _Optional[float] = ..., min_quality: _Optional[float] = ..., keep_doubtful: bool = ..., detector_ceiling: _Optional[float] = ..., min_detected_share: _Optional[float] = ..., retention_index_tolerance: _Optional[float] = ..., column_phase: _Optional[_Union[ColumnPhase, str]] = ..., skew_ms_per_da: _Optional[float] = ..., standard_rt_tolerance_seconds: _Optional[float] = ..., skip_formulas: bool = ...) -> None: ...

class ResolveSummary(_message.Message):
    __slots__ = ["accepted", "compounds", "constant_masses", "factorized_columns", "known", "masses", "named", "options", "peaks", "rank", "relative_error", "retention_markers", "scanned", "scans", "short_masses", "solve_seconds", "unit_resolution", "weak_masses"]
    ACCEPTED_FIELD_NUMBER: _ClassVar[int]
    COMPOUNDS_FIELD_NUMBER: _ClassVar[int]
    CONSTANT_MASSES_FIELD_NUMBER: _ClassVar[int]
    FACTORIZED_COLUMNS_FIELD_NUMBER: _ClassVar[int]
    KNOWN_FIELD_NUMBER: _ClassVar[int]
    MASSES_FIELD_NUMBER: _ClassVar[int]
    NAMED_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PEAKS_FIELD_NUMBER: _ClassVar[int]
    RANK_FIELD_NUMBER: _ClassVar[int]
    RELATIVE_ERROR_FIELD_NUMBER: _ClassVar[int]
    RETENTION_MARKERS_FIELD_NUMBER: _ClassVar[int]
    SCANNED_FIELD_NUMBER: _ClassVar[int]
    SCANS_FIELD_NUMBER: _ClassVar[int]
    SHORT_MASSES_FIELD_NUMBER: _ClassVar[int]
    SOLVE_SECONDS_FIELD_NUMBER: _ClassVar[int]
    UNIT_RESOLUTION_FIELD_NUMBER: _ClassVar[int]
    WEAK_MASSES_FIELD_NUMBER: _ClassVar[int]
    accepted: int
    compounds: int
    constant_masses: int
    factorized_columns: int
    known: KnownScores
    masses: int
    named: int
    options: ResolveOptions
    peaks: _peaks_pb2.PeakSummary
    rank: int
    relative_error: float
    retention_markers: _containers.RepeatedCompositeFieldContainer[RetentionMarker]
    scanned: ScannedMasses
    scans: int
    short_masses: int
    solve_seconds: float
    unit_resolution: bool
    weak_masses: int
    def __init__(self, options: _Optional[_Union[ResolveOptions, _Mapping]] = ..., scans: _Optional[int] = ..., unit_resolution: bool = ..., masses: _Optional[int] = ..., short_masses: _Optional[int] = ..., weak_masses: _Optional[int] = ..., constant_masses: _Optional[int] = ..., factorized_columns: _Optional[int] = ..., rank: _Optional[int] = ..., relative_error: _Optional[float] = ..., solve_seconds: _Optional[float] = ..., compounds: _Optional[int] = ..., named: _Optional[int] = ..., known: _Optional[_Union[KnownScores, _Mapping]] = ..., peaks: _Optional[_Union[_peaks_pb2.PeakSummary, _Mapping]] = ..., accepted: _Optional[int] = ..., retention_markers: _Optional[_Iterable[_Union[RetentionMarker, _Mapping]]] = ..., scanned: _Optional[_Union[ScannedMasses, _Mapping]] = ...) -> None: ...

class RetentionMarker(_message.Message):
    __slots__ = ["molecular_ion", "name", "retention_index", "rt_seconds"]
    MOLECULAR_ION_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    RETENTION_INDEX_FIELD_NUMBER: _ClassVar[int]
    RT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    molecular_ion: bool
    name: str
    retention_index: float
    rt_seconds: float
    def __init__(self, name: _Optional[str] = ..., retention_index: _Optional[float] = ..., rt_seconds: _Optional[float] = ..., molecular_ion: bool = ...) -> None: ...

class ScannedMasses(_message.Message):
    __slots__ = ["blanked_mz", "groups", "high_mz", "low_mz"]
    class Group(_message.Message):
        __slots__ = ["from_seconds", "mz"]
        FROM_SECONDS_FIELD_NUMBER: _ClassVar[int]
        MZ_FIELD_NUMBER: _ClassVar[int]
        from_seconds: float
        mz: _containers.RepeatedScalarFieldContainer[float]
        def __init__(self, from_seconds: _Optional[float] = ..., mz: _Optional[_Iterable[float]] = ...) -> None: ...
    BLANKED_MZ_FIELD_NUMBER: _ClassVar[int]
    GROUPS_FIELD_NUMBER: _ClassVar[int]
    HIGH_MZ_FIELD_NUMBER: _ClassVar[int]
    LOW_MZ_FIELD_NUMBER: _ClassVar[int]
    blanked_mz: _containers.RepeatedScalarFieldContainer[float]
    groups: _containers.RepeatedCompositeFieldContainer[ScannedMasses.Group]
    high_mz: float
    low_mz: float
    def __init__(self, low_mz: _Optional[float] = ..., high_mz: _Optional[float] = ..., blanked_mz: _Optional[_Iterable[float]] = ..., groups: _Optional[_Iterable[_Union[ScannedMasses.Group, _Mapping]]] = ...) -> None: ...

class Ionization(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Grouping(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class ColumnPhase(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
