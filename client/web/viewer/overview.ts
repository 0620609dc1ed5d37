// What every report has: its figures, its warnings, and what it was made from.

import {type Fact, facts, html, note, section, table, warningList} from '../dom';
import {brief, bytes, capitalized, count, fixed, percent, titleOf} from '../format';
import type {Peaks, Result, Setting, Study, Summary} from './data';

export function subjectOf(summary: Summary): string {
  const analysis = capitalized(summary.analysis);
  const others = summary.study ? ` and ${count(summary.study.runs.length - 1)} more` : '';
  return summary.inputs.length > 0 ? `${analysis}: ${summary.inputs[0].display_name}${others}` : analysis;
}

function ifKnown(value: number | undefined, format: (value: number) => string): string | undefined {
  return value === undefined ? undefined : format(value);
}

function peakFigures(peaks: Peaks | undefined, options: Summary['options']): Fact[] {
  if (!peaks) return [];
  const {doubtful_compounds: doubtful, low_compounds: low} = peaks;
  return [
    [options.keep_doubtful ? 'Doubtful, kept' : 'Doubtful, left out', doubtful > 0 && count(doubtful)],
    ['Too low, left out', low > 0 && count(low)],
    ['Tall raw peaks explained', ifKnown(peaks.explained_share, percent)],
  ];
}

function figuresOf(summary: Summary): Fact[] {
  const twoDecimals = (value: number): string => fixed(value, 2);
  if (summary.analysis === 'identify') {
    const windows = summary.acquisition.endsWith('windows') ? `${summary.isolation_windows} ` : '';
    return [
      ['Compounds', count(summary.compounds)],
      ['With an MS2 spectrum', count(summary.compounds - summary.outside_windows - summary.without_fragments)],
      ['Named', count(summary.named)],
      ['Named at q ≤ 0.05', count(summary.accepted)],
      ['Acquisition', capitalized(windows + summary.acquisition.replace('_', windows ? ' ' : '-'))],
      ...peakFigures(summary.peaks, summary.options),
    ];
  }
  if (summary.analysis === 'resolve') {
    const byMass = summary.options.ionization === 'soft';
    return [
      ['Compounds', count(summary.compounds)],
      [byMass ? 'Named by mass alone' : 'Named', summary.named > 0 && count(summary.named)],
      ['Scans', count(summary.scans)],
      // Only a table has preprocessing, and it may be of no mass spectrometer at all.
      ['Ionization', !summary.preprocessing && (byMass ? 'Soft' : 'Electron impact')],
      ['Relative error', ifKnown(summary.relative_error, percent)],
      ['Known compounds found', ifKnown(summary.known?.identification, percent)],
      ...peakFigures(summary.peaks, summary.options),
    ];
  }
  const shape: Fact = ['Rows × columns', summary.rows > 0 && `${count(summary.rows)} × ${count(summary.columns)}`];
  if (summary.analysis === 'simulate') return [['Scans', summary.scans > 0 && count(summary.scans)], shape];
  const figures: Fact[] = [
    shape,
    [summary.analysis === 'bicluster' ? 'Biclusters' : 'Components', count(summary.rank)],
    ['Relative error', percent(summary.relative_error)],
  ];
  if (summary.analysis === 'factorize') {
    figures.push([
      summary.stop_reason === 'converged' ? 'Iterations, converged' : 'Iterations, at the limit',
      count(summary.iterations),
    ]);
  } else if (summary.analysis === 'classify') {
    figures.push(
      ['Clusters', count(summary.clusters)],
      ['Mean silhouette', twoDecimals(summary.mean_silhouette)],
      ['Adjusted Rand index with the classes', ifKnown(summary.class_agreement, twoDecimals)],
    );
  } else {
    figures.push(
      ['Recovery of the truth', ifKnown(summary.recovery, twoDecimals)],
      ['Relevance', ifKnown(summary.relevance, twoDecimals)],
    );
  }
  return figures;
}

function studyFigures({runs, compounds_in_blanks: inBlanks, median_qc_rsd: rsd}: Study): Fact[] {
  const used = runs.filter((run) => !run.error);
  return [
    ['Runs', count(used.length) + (used.length < runs.length ? ` of ${count(runs.length)}` : '')],
    ['Also in the blanks', used.some((run) => run.type === 'blank') && count(inBlanks)],
    ['Median RSD in the QCs', ifKnown(rsd, percent)],
  ];
}

export function overview(summary: Summary, warnings: string[]): HTMLElement {
  const missing = summary.analysis === 'identify' ? summary.missing_targets : [];
  return html(
    'section',
    {'aria-label': 'Overview'},
    facts([...figuresOf(summary), ...(summary.study ? studyFigures(summary.study) : [])], 'figures'),
    warningList(warnings) || note('No warnings.'),
    missing.length > 0 && html('details', {}, html('summary', {}, 'Targets that were not found'), missing.join('; ')),
  );
}

function settings(options: Summary['options'] = {}): Fact[] {
  const textOf = (value: Setting): string => {
    if (Array.isArray(value)) return value.map(({low, high}) => `${low} to ${high}`).join(', ');
    if (typeof value === 'boolean') return value ? 'yes' : 'no';
    return typeof value === 'number' && !Number.isInteger(value) ? brief(value, 6) : String(value);
  };
  return Object.entries(options).map(([name, value]) => [titleOf(name), value !== undefined && textOf(value)]);
}

/** What the estimates among the options rest on. */
function evidenceOf(summary: Summary): Fact[] {
  const peaks = 'peaks' in summary ? summary.peaks : undefined;
  if (!peaks?.clear_peaks) return [];
  const widths = peaks.widths.map((width) => width.width_seconds);
  const range = new Set([Math.min(...widths), Math.max(...widths)].map((width) => brief(width, 2)));
  return [
    ['Clear peaks', count(peaks.clear_peaks)],
    ['Mass scatter (ppm)', brief(peaks.mass_scatter_ppm, 2)],
    ['Peak width along the run (s)', widths.length > 0 && [...range].join(' to ')],
  ];
}

export function provenance({summary, labels}: Result): HTMLElement {
  const preprocessing = settings(summary.preprocessing?.options).filter(([, value]) => Boolean(value));
  const evidence = evidenceOf(summary);
  const inputs = table(
    [
      {title: 'Input', cell: (input) => input.display_name},
      {title: 'Size', cell: (input) => bytes(input.size_bytes), numeric: true},
      {title: 'SHA-256', cell: (input) => html('code', {}, input.sha256)},
    ],
    summary.inputs,
  );
  return section(
    'How it was made',
    facts([['Unmix version', summary.version], ['Seed', summary.seed], ...Object.entries(labels)]),
    summary.inputs.length > 0 && inputs,
    html('h3', {}, 'Options, with defaults and estimates filled in'),
    facts(settings(summary.options)),
    evidence.length > 0 && html('div', {}, html('h3', {}, 'What the estimates rest on'), facts(evidence)),
    preprocessing.length > 0 && html('div', {}, html('h3', {}, 'Preprocessing'), facts(preprocessing)),
  );
}
