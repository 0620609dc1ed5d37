// What the API's description cannot say: which inputs and options matter most.

import type {FileKind} from './file_card';

export interface Role {
  /** The field of the analysis. */
  field: string;
  title: string;
  help?: string;
  kinds: FileKind[];
  required?: boolean;
  /** How the field holds its files, if not as one name. Several runs make a study. */
  holds?: 'runs' | 'many';
}

export interface Analysis {
  name: string;
  purpose: string;
  /** The first is the main input. */
  roles: Role[];
  /** Of its options and its preprocessing. */
  keyOptions: string[];
}

/** The export of a study that other analyses take as their matrix. */
export const AREAS = 'areas.csv';

const MATRIX: Role = {field: 'file', title: 'Matrix', kinds: ['table'], required: true};
const LIBRARIES: Role = {field: 'libraries', title: 'Libraries', kinds: ['library'], holds: 'many'};

const RUN_SHEET: Role = {
  field: 'samples_file',
  title: 'Sample sheet',
  help: 'Optional, for several runs: the class of each, and which are blanks and QCs.',
  kinds: ['other', 'table'],
};

export const ANALYSES: Analysis[] = [
  {
    name: 'identify',
    purpose: 'Name the compounds of SWATH, all-ion or DDA runs from their MS2 spectra',
    roles: [
      {
        field: 'runs',
        title: 'Runs',
        help: 'Several are unmixed together, as a study.',
        kinds: ['run'],
        required: true,
        holds: 'runs',
      },
      {...LIBRARIES, required: true},
      RUN_SHEET,
    ],
    keyOptions: ['precursor_tolerance_da', 'fragment_tolerance_da', 'min_score', 'min_height'],
  },
  {
    name: 'resolve',
    purpose: 'Find the compounds of full-scan LC-MS or GC-MS runs',
    roles: [
      {field: 'files', title: 'Runs, or a table of scans', kinds: ['run', 'table'], required: true, holds: 'runs'},
      LIBRARIES,
      RUN_SHEET,
    ],
    keyOptions: ['start_seconds', 'end_seconds', 'mass_tolerance_ppm', 'min_height'],
  },
  {
    name: 'factorize',
    purpose: 'Split any matrix of mixtures into spectra and amounts',
    roles: [MATRIX],
    keyOptions: ['rank', 'restarts', 'solver'],
  },
  {
    name: 'classify',
    purpose: 'Cluster samples, as of NMR, by their spectral patterns',
    roles: [
      MATRIX,
      {
        field: 'samples_file',
        title: 'Sample sheet',
        help: 'Optional: the class, dose and time of each sample.',
        kinds: ['other', 'table'],
      },
    ],
    keyOptions: ['rank', 'clusters', 'normalization'],
  },
  {
    name: 'bicluster',
    purpose: 'Find features that are raised together in sets of samples',
    roles: [MATRIX],
    keyOptions: ['rank', 'threshold', 'normalization'],
  },
  {name: 'simulate', purpose: 'Make data with known answers, to try the others on', roles: [], keyOptions: ['kind']},
];
