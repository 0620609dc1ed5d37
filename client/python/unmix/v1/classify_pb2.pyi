from unmix.v1 import factorize_pb2 as _factorize_pb2
from unmix.v1 import preprocessing_pb2 as _preprocessing_pb2
from unmix.v1 import tables_pb2 as _tables_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

CLUSTERS_BY_SILHOUETTE: ClustersBy
CLUSTERS_BY_STABILITY: ClustersBy
CLUSTERS_BY_UNSPECIFIED: ClustersBy
CLUSTER_ON_AMOUNTS: ClusterOn
CLUSTER_ON_SPECTRA: ClusterOn
CLUSTER_ON_UNSPECIFIED: ClusterOn
DESCRIPTOR: _descriptor.FileDescriptor
DISTANCE_CORRELATION: Distance
DISTANCE_EUCLIDEAN: Distance
DISTANCE_SPECTRAL_CORRELATION: Distance
DISTANCE_UNSPECIFIED: Distance

class Classify(_message.Message):
    __slots__ = ["file", "further_files", "matrix", "options", "preprocessing", "samples_file", "table_format"]
    FILE_FIELD_NUMBER: _ClassVar[int]
    FURTHER_FILES_FIELD_NUMBER: _ClassVar[int]
    MATRIX_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PREPROCESSING_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FILE_FIELD_NUMBER: _ClassVar[int]
    TABLE_FORMAT_FIELD_NUMBER: _ClassVar[int]
    file: str
    further_files: _containers.RepeatedScalarFieldContainer[str]
    matrix: _factorize_pb2.Matrix
    options: ClassifyOptions
    preprocessing: _preprocessing_pb2.Preprocessing
    samples_file: str
    table_format: _tables_pb2.TableFormat
    def __init__(self, file: _Optional[str] = ..., matrix: _Optional[_Union[_factorize_pb2.Matrix, _Mapping]] = ..., options: _Optional[_Union[ClassifyOptions, _Mapping]] = ..., preprocessing: _Optional[_Union[_preprocessing_pb2.Preprocessing, _Mapping]] = ..., samples_file: _Optional[str] = ..., table_format: _Optional[_Union[_tables_pb2.TableFormat, _Mapping]] = ..., further_files: _Optional[_Iterable[str]] = ...) -> None: ...

class ClassifyOptions(_message.Message):
    __slots__ = ["class_column", "cluster_on", "clusters", "clusters_by", "keep_blanks_and_qcs", "kmeans_starts", "max_clusters", "plain_fit", "rank", "restarts", "variance_share"]
    CLASS_COLUMN_FIELD_NUMBER: _ClassVar[int]
    CLUSTERS_BY_FIELD_NUMBER: _ClassVar[int]
    CLUSTERS_FIELD_NUMBER: _ClassVar[int]
    CLUSTER_ON_FIELD_NUMBER: _ClassVar[int]
    KEEP_BLANKS_AND_QCS_FIELD_NUMBER: _ClassVar[int]
    KMEANS_STARTS_FIELD_NUMBER: _ClassVar[int]
    MAX_CLUSTERS_FIELD_NUMBER: _ClassVar[int]
    PLAIN_FIT_FIELD_NUMBER: _ClassVar[int]
    RANK_FIELD_NUMBER: _ClassVar[int]
    RESTARTS_FIELD_NUMBER: _ClassVar[int]
    VARIANCE_SHARE_FIELD_NUMBER: _ClassVar[int]
    class_column: str
    cluster_on: ClusterOn
    clusters: int
    clusters_by: ClustersBy
    keep_blanks_and_qcs: bool
    kmeans_starts: int
    max_clusters: int
    plain_fit: bool
    rank: int
    restarts: int
    variance_share: float
    def __init__(self, rank: _Optional[int] = ..., variance_share: _Optional[float] = ..., restarts: _Optional[int] = ..., clusters: _Optional[int] = ..., max_clusters: _Optional[int] = ..., kmeans_starts: _Optional[int] = ..., plain_fit: bool = ..., cluster_on: _Optional[_Union[ClusterOn, str]] = ..., clusters_by: _Optional[_Union[ClustersBy, str]] = ..., class_column: _Optional[str] = ..., keep_blanks_and_qcs: bool = ...) -> None: ...

class ClassifySummary(_message.Message):
    __slots__ = ["class_agreement", "clusters", "columns", "components", "distance", "mean_silhouette", "options", "pca_agreement", "pca_class_agreement", "pca_mean_silhouette", "rank", "relative_error", "rows", "scree", "silhouette_curve", "solve_seconds", "stability", "two_sd_shares"]
    class SilhouettePoint(_message.Message):
        __slots__ = ["clusters", "mean_silhouette", "stability"]
        CLUSTERS_FIELD_NUMBER: _ClassVar[int]
        MEAN_SILHOUETTE_FIELD_NUMBER: _ClassVar[int]
        STABILITY_FIELD_NUMBER: _ClassVar[int]
        clusters: int
        mean_silhouette: float
        stability: float
        def __init__(self, clusters: _Optional[int] = ..., mean_silhouette: _Optional[float] = ..., stability: _Optional[float] = ...) -> None: ...
    CLASS_AGREEMENT_FIELD_NUMBER: _ClassVar[int]
    CLUSTERS_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    DISTANCE_FIELD_NUMBER: _ClassVar[int]
    MEAN_SILHOUETTE_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PCA_AGREEMENT_FIELD_NUMBER: _ClassVar[int]
    PCA_CLASS_AGREEMENT_FIELD_NUMBER: _ClassVar[int]
    PCA_MEAN_SILHOUETTE_FIELD_NUMBER: _ClassVar[int]
    RANK_FIELD_NUMBER: _ClassVar[int]
    RELATIVE_ERROR_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    SCREE_FIELD_NUMBER: _ClassVar[int]
    SILHOUETTE_CURVE_FIELD_NUMBER: _ClassVar[int]
    SOLVE_SECONDS_FIELD_NUMBER: _ClassVar[int]
    STABILITY_FIELD_NUMBER: _ClassVar[int]
    TWO_SD_SHARES_FIELD_NUMBER: _ClassVar[int]
    class_agreement: float
    clusters: int
    columns: int
    components: _containers.RepeatedCompositeFieldContainer[_factorize_pb2.FactorizeSummary.Component]
    distance: Distance
    mean_silhouette: float
    options: ClassifyOptions
    pca_agreement: float
    pca_class_agreement: float
    pca_mean_silhouette: float
    rank: int
    relative_error: float
    rows: int
    scree: _containers.RepeatedScalarFieldContainer[float]
    silhouette_curve: _containers.RepeatedCompositeFieldContainer[ClassifySummary.SilhouettePoint]
    solve_seconds: float
    stability: float
    two_sd_shares: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, options: _Optional[_Union[ClassifyOptions, _Mapping]] = ..., rows: _Optional[int] = ..., columns: _Optional[int] = ..., rank: _Optional[int] = ..., relative_error: _Optional[float] = ..., solve_seconds: _Optional[float] = ..., scree: _Optional[_Iterable[float]] = ..., two_sd_shares: _Optional[_Iterable[float]] = ..., clusters: _Optional[int] = ..., distance: _Optional[_Union[Distance, str]] = ..., mean_silhouette: _Optional[float] = ..., silhouette_curve: _Optional[_Iterable[_Union[ClassifySummary.SilhouettePoint, _Mapping]]] = ..., pca_mean_silhouette: _Optional[float] = ..., pca_agreement: _Optional[float] = ..., class_agreement: _Optional[float] = ..., pca_class_agreement: _Optional[float] = ..., stability: _Optional[float] = ..., components: _Optional[_Iterable[_Union[_factorize_pb2.FactorizeSummary.Component, _Mapping]]] = ...) -> None: ...

class ClusteredSample(_message.Message):
    __slots__ = ["cluster", "labels", "name", "pca_cluster", "pca_silhouette", "silhouette"]
    CLUSTER_FIELD_NUMBER: _ClassVar[int]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PCA_CLUSTER_FIELD_NUMBER: _ClassVar[int]
    PCA_SILHOUETTE_FIELD_NUMBER: _ClassVar[int]
    SILHOUETTE_FIELD_NUMBER: _ClassVar[int]
    cluster: int
    labels: SampleLabels
    name: str
    pca_cluster: int
    pca_silhouette: float
    silhouette: float
    def __init__(self, name: _Optional[str] = ..., cluster: _Optional[int] = ..., silhouette: _Optional[float] = ..., pca_cluster: _Optional[int] = ..., pca_silhouette: _Optional[float] = ..., labels: _Optional[_Union[SampleLabels, _Mapping]] = ...) -> None: ...

class GroupBatch(_message.Message):
    __slots__ = ["groups"]
    GROUPS_FIELD_NUMBER: _ClassVar[int]
    groups: _containers.RepeatedCompositeFieldContainer[SampleGroup]
    def __init__(self, groups: _Optional[_Iterable[_Union[SampleGroup, _Mapping]]] = ...) -> None: ...

class SampleBatch(_message.Message):
    __slots__ = ["samples"]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    samples: _containers.RepeatedCompositeFieldContainer[ClusteredSample]
    def __init__(self, samples: _Optional[_Iterable[_Union[ClusteredSample, _Mapping]]] = ...) -> None: ...

class SampleGroup(_message.Message):
    __slots__ = ["cluster_counts", "labels", "mean_amounts", "samples", "sd_amounts"]
    CLUSTER_COUNTS_FIELD_NUMBER: _ClassVar[int]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    MEAN_AMOUNTS_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    SD_AMOUNTS_FIELD_NUMBER: _ClassVar[int]
    cluster_counts: _containers.RepeatedScalarFieldContainer[int]
    labels: SampleLabels
    mean_amounts: _containers.RepeatedScalarFieldContainer[float]
    samples: int
    sd_amounts: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, labels: _Optional[_Union[SampleLabels, _Mapping]] = ..., samples: _Optional[int] = ..., mean_amounts: _Optional[_Iterable[float]] = ..., sd_amounts: _Optional[_Iterable[float]] = ..., cluster_counts: _Optional[_Iterable[int]] = ...) -> None: ...

class SampleLabels(_message.Message):
    __slots__ = ["class_name", "dose", "time"]
    CLASS_NAME_FIELD_NUMBER: _ClassVar[int]
    DOSE_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    class_name: str
    dose: str
    time: str
    def __init__(self, class_name: _Optional[str] = ..., dose: _Optional[str] = ..., time: _Optional[str] = ...) -> None: ...

class ClusterOn(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class ClustersBy(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Distance(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
