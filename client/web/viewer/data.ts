// What server/web/ packs into a report. The console opens the reports of earlier
// releases with today's viewer, so fields are only ever added, as optional ones.

export interface Result {
  summary: Summary;
  labels: Record<string, string>;
  run?: Run;
  matrix?: Matrix;
}

export type Setting = string | number | boolean | {low: number; high: number}[];

/** As in summary.json. proto/unmix/v1 explains the fields. */
export type Summary = {
  version: string;
  inputs: {display_name: string; size_bytes: number; sha256: string}[];
  seed: string;
  warnings: string[];
  options: Record<string, Setting | undefined>;
  preprocessing?: {options?: Record<string, Setting>};
  study?: Study;
} & (IdentifySummary | ResolveSummary | FactorizeSummary | ClassifySummary | BiclusterSummary | SimulateSummary);

export interface Study {
  runs: StudyRun[];
  reference_run: number;
  drift_at_seconds: number[];
  compounds_in_blanks: number;
  median_qc_rsd?: number;
}

export interface StudyRun {
  name: string;
  class_name: string;
  type: string;
  error: string;
  misfit?: string;
  landmarks: number;
  scatter_seconds: number;
  drift_seconds: number[];
  largest_drift_seconds: number;
  mass_offset_ppm: number;
  detected: number;
  filled: number;
  absent: number;
  not_measured: number;
}

export interface Peaks {
  clear_peaks: number;
  mass_scatter_ppm: number;
  widths: {seconds: number; width_seconds: number}[];
  tall_peaks: number;
  explained_share?: number;
  doubtful_compounds: number;
  low_compounds: number;
}

interface IdentifySummary {
  analysis: 'identify';
  acquisition: string;
  compounds: number;
  named: number;
  accepted: number;
  outside_windows: number;
  without_fragments: number;
  isolation_windows: number;
  missing_targets: string[];
  peaks?: Peaks;
}

interface ResolveSummary {
  analysis: 'resolve';
  scans: number;
  compounds: number;
  named: number;
  unit_resolution: boolean;
  relative_error?: number;
  known?: {identification: number; correct_energy: number};
  peaks?: Peaks;
}

interface MatrixSummary {
  rows: number;
  columns: number;
  rank: number;
  relative_error: number;
}

export interface RankPoint {
  rank: number;
  value: number;
}

interface FactorizeSummary extends MatrixSummary {
  analysis: 'factorize';
  iterations: number;
  stop_reason: string;
  components: {name: string; explained_variance: number; reference?: string; cosine?: number}[];
  rank_curve: RankPoint[];
}

export interface ClassifySummary extends MatrixSummary {
  analysis: 'classify';
  scree: number[];
  clusters: number;
  mean_silhouette: number;
  pca_mean_silhouette: number;
  silhouette_curve: {clusters: number; mean_silhouette: number}[];
  class_agreement?: number;
}

export interface BiclusterSummary extends MatrixSummary {
  analysis: 'bicluster';
  rank_curve: RankPoint[];
  biclusters: {samples: number; features: number; sample_threshold: number; feature_threshold: number}[];
  recovery?: number;
  relevance?: number;
}

interface SimulateSummary {
  analysis: 'simulate';
  scans: number;
  rows: number;
  columns: number;
}

export interface Run {
  chromatograms: {polarity: string; seconds: number[]; total: number[]; base_peak: number[]}[];
  /** By id, which counts from 1. */
  compounds: Compound[];
  /** Their details are in the parts compounds-0, compounds-1 and so on. */
  compounds_per_part: number;
}

export interface Compound {
  id: number;
  mz: number;
  rt_seconds: number;
  height: number;
  /** The height of its highest ion, which need not be the one at `mz`. */
  highest_ion: number;
  area: number;
  width_seconds?: number;
  signal_to_noise?: number;
  quality?: number;
  annotation: string;
  polarity: string;
  targets: string[];
  /** These two are its elution profile. */
  seconds: number[];
  per_mille: number[];
  match?: Name;
  q_value?: number;
  /** `present` counts the runs that it has an area in. */
  across_runs?: {top_run: number; present: number; in_blanks: boolean; blank_ratio?: number; qc_rsd?: number};
}

interface Name {
  name: string;
  formula: string;
  inchikey: string;
  score: number;
  ambiguous: boolean;
}

export interface Detail {
  ions: Ion[];
  candidates: Candidate[];
  ms1_traces: Traces;
  ms2_traces: Traces;
  ms2: Spectrum;
  no_spectrum?: string;
  raw_spectrum?: Spectrum & {seconds: number};
  window?: [low: number, high: number];
  /** These two have an item for each run of a study. A Presence is given by its first letter. */
  areas?: number[];
  presences?: string;
}

export interface Ion {
  mz: number;
  height: number;
  charge: number;
  isotope: number;
  annotation: string;
}

export interface Candidate extends Name {
  adduct: string;
  accession: string;
  library: string;
  evidence: string;
  similarity: number;
  matched_peaks: number;
  precursor_error_ppm: number;
  isotope_score?: number;
  rt_error_seconds?: number;
  reference: Spectrum;
  /** The m/z of the matched peaks, pair by pair. */
  measured_pairs: number[];
  reference_pairs: number[];
}

/** Intensities are thousandths of `top`. */
export interface Spectrum {
  top: number;
  mz: number[];
  per_mille: number[];
}

export interface Traces {
  seconds: number[];
  /** `height` is the unmixed one, at the apex. */
  ions: {mz: number; height: number; top: number; per_mille: number[]}[];
}

export interface Matrix {
  /** Perhaps more than the factors have here. */
  rank: number;
  amounts: Factor;
  spectra: Factor;
  /** These two have an item for each row of the matrix. */
  labels?: SampleLabels[];
  samples?: Sample[];
  /** The losses are of the last iterations. */
  convergence?: {iterations: number; losses: number[]};
  residuals?: Residuals;
  heat_map?: {rows: Band[]; columns: Band[]; cells: (number | null)[][]};
}

export interface Factor {
  /** Each item stands for so many rows or columns, by their extreme, and is then named "first to last". */
  step: number;
  names: string[];
  /** By component. The mean and the standard deviation are over restarts. */
  values: number[][];
  mean?: number[][];
  sd?: number[][];
}

export interface SampleLabels {
  class_name: string;
  dose: string;
  time: string;
}

export interface Sample {
  name: string;
  cluster: number;
  silhouette: number;
  pca_cluster: number;
  pca_silhouette: number;
}

/** See core/nmf/residual_summary.h. The lists have the items of the factors. */
export interface Residuals {
  relative_by_row: number[];
  rms_by_column: number[];
  signal_by_column: number[];
  tile_rows: number;
  tile_columns: number;
  tiles: (number | null)[][];
}

/** So many rows or columns of a heat map, by the name of the first. */
export interface Band {
  name: string;
  count: number;
  /** These count from 0. `strongest` is -1 for those in none. */
  biclusters: number[];
  strongest: number;
}
