from unmix.v1 import factorize_pb2 as _factorize_pb2
from unmix.v1 import preprocessing_pb2 as _preprocessing_pb2
from unmix.v1 import tables_pb2 as _tables_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

BICLUSTERS_BY_CROSS_VALIDATION: BiclustersBy
BICLUSTERS_BY_STABILITY: BiclustersBy
BICLUSTERS_BY_UNSPECIFIED: BiclustersBy
BICLUSTER_METHOD_NMF: BiclusterMethod
BICLUSTER_METHOD_PCA: BiclusterMethod
BICLUSTER_METHOD_SPARSE_NMF: BiclusterMethod
BICLUSTER_METHOD_UNSPECIFIED: BiclusterMethod
DESCRIPTOR: _descriptor.FileDescriptor
THRESHOLD_FUZZY_C_MEANS: Threshold
THRESHOLD_ITERATIVE_SELECTION: Threshold
THRESHOLD_MAX_ENTROPY: Threshold
THRESHOLD_OTSU: Threshold
THRESHOLD_UNSPECIFIED: Threshold

class Bicluster(_message.Message):
    __slots__ = ["file", "further_files", "matrix", "options", "preprocessing", "samples_file", "table_format", "truth_file"]
    FILE_FIELD_NUMBER: _ClassVar[int]
    FURTHER_FILES_FIELD_NUMBER: _ClassVar[int]
    MATRIX_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PREPROCESSING_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FILE_FIELD_NUMBER: _ClassVar[int]
    TABLE_FORMAT_FIELD_NUMBER: _ClassVar[int]
    TRUTH_FILE_FIELD_NUMBER: _ClassVar[int]
    file: str
    further_files: _containers.RepeatedScalarFieldContainer[str]
    matrix: _factorize_pb2.Matrix
    options: BiclusterOptions
    preprocessing: _preprocessing_pb2.Preprocessing
    samples_file: str
    table_format: _tables_pb2.TableFormat
    truth_file: str
    def __init__(self, file: _Optional[str] = ..., matrix: _Optional[_Union[_factorize_pb2.Matrix, _Mapping]] = ..., options: _Optional[_Union[BiclusterOptions, _Mapping]] = ..., preprocessing: _Optional[_Union[_preprocessing_pb2.Preprocessing, _Mapping]] = ..., truth_file: _Optional[str] = ..., table_format: _Optional[_Union[_tables_pb2.TableFormat, _Mapping]] = ..., further_files: _Optional[_Iterable[str]] = ..., samples_file: _Optional[str] = ...) -> None: ...

class BiclusterOptions(_message.Message):
    __slots__ = ["class_column", "keep_blanks_and_qcs", "max_rank", "method", "rank", "rank_by", "threshold"]
    CLASS_COLUMN_FIELD_NUMBER: _ClassVar[int]
    KEEP_BLANKS_AND_QCS_FIELD_NUMBER: _ClassVar[int]
    MAX_RANK_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    RANK_BY_FIELD_NUMBER: _ClassVar[int]
    RANK_FIELD_NUMBER: _ClassVar[int]
    THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    class_column: str
    keep_blanks_and_qcs: bool
    max_rank: int
    method: BiclusterMethod
    rank: int
    rank_by: BiclustersBy
    threshold: Threshold
    def __init__(self, rank: _Optional[int] = ..., max_rank: _Optional[int] = ..., method: _Optional[_Union[BiclusterMethod, str]] = ..., threshold: _Optional[_Union[Threshold, str]] = ..., rank_by: _Optional[_Union[BiclustersBy, str]] = ..., class_column: _Optional[str] = ..., keep_blanks_and_qcs: bool = ...) -> None: ...

class BiclusterSummary(_message.Message):
    __slots__ = ["background", "biclusters", "columns", "options", "rank", "rank_curve", "recovery", "relative_error", "relevance", "rows", "solve_seconds", "stability_curve"]
    class Extent(_message.Message):
        __slots__ = ["feature_threshold", "features", "sample_threshold", "samples", "stability"]
        FEATURES_FIELD_NUMBER: _ClassVar[int]
        FEATURE_THRESHOLD_FIELD_NUMBER: _ClassVar[int]
        SAMPLES_FIELD_NUMBER: _ClassVar[int]
        SAMPLE_THRESHOLD_FIELD_NUMBER: _ClassVar[int]
        STABILITY_FIELD_NUMBER: _ClassVar[int]
        feature_threshold: float
        features: int
        sample_threshold: float
        samples: int
        stability: float
        def __init__(self, samples: _Optional[int] = ..., features: _Optional[int] = ..., sample_threshold: _Optional[float] = ..., feature_threshold: _Optional[float] = ..., stability: _Optional[float] = ...) -> None: ...
    BACKGROUND_FIELD_NUMBER: _ClassVar[int]
    BICLUSTERS_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    RANK_CURVE_FIELD_NUMBER: _ClassVar[int]
    RANK_FIELD_NUMBER: _ClassVar[int]
    RECOVERY_FIELD_NUMBER: _ClassVar[int]
    RELATIVE_ERROR_FIELD_NUMBER: _ClassVar[int]
    RELEVANCE_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    SOLVE_SECONDS_FIELD_NUMBER: _ClassVar[int]
    STABILITY_CURVE_FIELD_NUMBER: _ClassVar[int]
    background: float
    biclusters: _containers.RepeatedCompositeFieldContainer[BiclusterSummary.Extent]
    columns: int
    options: BiclusterOptions
    rank: int
    rank_curve: _containers.RepeatedCompositeFieldContainer[_factorize_pb2.FactorizeSummary.RankPoint]
    recovery: float
    relative_error: float
    relevance: float
    rows: int
    solve_seconds: float
    stability_curve: _containers.RepeatedCompositeFieldContainer[_factorize_pb2.FactorizeSummary.RankPoint]
    def __init__(self, options: _Optional[_Union[BiclusterOptions, _Mapping]] = ..., rows: _Optional[int] = ..., columns: _Optional[int] = ..., rank: _Optional[int] = ..., relative_error: _Optional[float] = ..., solve_seconds: _Optional[float] = ..., rank_curve: _Optional[_Iterable[_Union[_factorize_pb2.FactorizeSummary.RankPoint, _Mapping]]] = ..., background: _Optional[float] = ..., biclusters: _Optional[_Iterable[_Union[BiclusterSummary.Extent, _Mapping]]] = ..., recovery: _Optional[float] = ..., relevance: _Optional[float] = ..., stability_curve: _Optional[_Iterable[_Union[_factorize_pb2.FactorizeSummary.RankPoint, _Mapping]]] = ...) -> None: ...

class Member(_message.Message):
    __slots__ = ["bicluster", "kind", "name", "score"]
    class Kind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    BICLUSTER_FIELD_NUMBER: _ClassVar[int]
    FEATURE: Member.Kind
    KIND_FIELD_NUMBER: _ClassVar[int]
    KIND_UNSPECIFIED: Member.Kind
    NAME_FIELD_NUMBER: _ClassVar[int]
    SAMPLE: Member.Kind
    SCORE_FIELD_NUMBER: _ClassVar[int]
    bicluster: int
    kind: Member.Kind
    name: str
    score: float
    def __init__(self, bicluster: _Optional[int] = ..., kind: _Optional[_Union[Member.Kind, str]] = ..., name: _Optional[str] = ..., score: _Optional[float] = ...) -> None: ...

class MemberBatch(_message.Message):
    __slots__ = ["members"]
    MEMBERS_FIELD_NUMBER: _ClassVar[int]
    members: _containers.RepeatedCompositeFieldContainer[Member]
    def __init__(self, members: _Optional[_Iterable[_Union[Member, _Mapping]]] = ...) -> None: ...

class BiclusterMethod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Threshold(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class BiclustersBy(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
