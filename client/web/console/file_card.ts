import {button, type Child, type Fact, facts, html, note, problem, show, warningList} from '../dom';
import {brief, bytes, count, counted, messageOf} from '../format';
import {type Api, ApiError, asSentence, type FileSummary, type Message, type StoredFile} from './api';
import {FieldError, fieldGrid, OptionFields, type Schemas} from './option_fields';
import {upload} from './upload';

export type FileKind = 'run' | 'library' | 'table' | 'other';

const SPELLINGS = new Map(
  ['mzML', 'mzXML', 'netCDF', 'MassBank', 'MetaboAnalyst', 'mzmine', 'MS-DIAL', 'Workflow4Metabolomics'].map((name) => [
    name.replace('-', '').toUpperCase(),
    name,
  ]),
);

function spelled(value: string): string {
  const name = value.replace(/^[A-Z]+_/, '');
  return SPELLINGS.get(name) ?? name;
}

function someOf(first: string[], total: string): string {
  return first.join(', ') + (Number(total) > first.length ? ', …' : '');
}

function describe({format, run, library, table}: FileSummary): Fact[] {
  if (run) {
    return [
      ['Read as', `A run (${spelled(format)})`],
      ['MS1 scans', count(run.ms1_scans)],
      ['MS2 scans', count(run.ms2_scans)],
      ['Last scan', run.last_seconds !== undefined && `${brief(run.last_seconds / 60)} min`],
    ];
  }
  if (library) {
    return [
      ['Read as', `A library (${spelled(format)})`],
      ['Spectra', count(library.spectra)],
      ['With a precursor', count(library.with_precursor)],
      ['Positive', count(library.positive)],
      ['Negative', count(library.negative)],
    ];
  }
  if (!table) return [];
  const origin = table.dialect === 'DIALECT_PLAIN' ? '' : `, from ${spelled(table.dialect)}`;
  return [
    ['Read as', `A table (${spelled(format)}${origin})`],
    [
      `${counted(table.rows, 'sample')}, in its ${table.samples_in.endsWith('ROWS') ? 'rows' : 'columns'}`,
      someOf(table.first_samples, table.rows),
    ],
    [counted(table.columns, 'feature'), someOf(table.first_features, table.columns)],
    ['Missing cells', Number(table.missing_cells) > 0 && count(table.missing_cells)],
    ['Classes', table.classes.map(({name, samples}) => `${name} (${samples})`).join(', ')],
    ['Left out', table.left_out.join(', ')],
  ];
}

export interface CardHost {
  api: Api;
  schemas: Schemas;
  onChange: () => void;
  onRemove: (card: FileCard) => void;
}

/** One input: its upload, and how the server understands it. */
export class FileCard {
  readonly element: HTMLElement;
  readonly title: string;
  /** Set once it is on the server. */
  stored?: StoredFile;
  /** Set once the server has read it, or failed to. */
  summary?: FileSummary;
  kind?: FileKind;
  busy = false;
  /** As the file was last read. */
  tableFormat: Message = {};

  private readonly body = html('div');
  private readonly stage = html('span', {role: 'status'});
  private readonly bar = html('progress');
  private readonly stop = new AbortController();
  private readonly format: OptionFields;
  private readonly formatPanel: HTMLElement;
  private readonly deleteButton = button('Delete from the server', () => void this.delete(), {hidden: true});

  constructor(
    private readonly host: CardHost,
    private readonly source: File | StoredFile,
  ) {
    const isLocal = source instanceof File;
    this.title = isLocal ? source.name : source.display_name;
    this.stored = isLocal ? undefined : source;
    this.format = new OptionFields(host.schemas, 'TableFormat');
    this.formatPanel = html(
      'details',
      {hidden: true},
      html('summary', {}, 'Read the table differently'),
      fieldGrid(this.format.fields.values()),
      button('Read again', () => void this.load()),
    );
    this.bar.setAttribute('aria-label', this.title);
    const heading = html(
      'div',
      {class: 'controls'},
      html('strong', {}, this.title),
      html('span', {class: 'note grow'}, bytes(isLocal ? source.size : source.size_bytes)),
      button('Remove', this.remove.bind(this), {'aria-label': `Remove ${this.title}`}),
      this.deleteButton,
    );
    this.element = html('li', {class: 'card', 'aria-label': this.title}, heading, this.body, this.formatPanel);
  }

  async load(): Promise<void> {
    if (this.busy) return;
    const {api} = this.host;
    const {signal} = this.stop;
    try {
      this.tableFormat = this.format.read();
      this.busy = true;
      this.summary = undefined;
      show(this.body, [html('div', {class: 'controls'}, this.bar, this.stage)]);
      this.stored ??= await upload(api, this.source as File, signal, this.showProgress.bind(this));
      this.deleteButton.hidden = this.stored.published || this.stored.job !== '';
      this.showProgress('Reading', NaN);
      const summary = await api.call<FileSummary>('POST', `v1/${this.stored.name}:inspect`, this.tableFormat, signal);
      this.summary = summary;
      this.kind = (['run', 'library', 'table'] as const).find((kind) => kind in summary);
      show(this.body, [facts(describe(summary)), warningList(summary.warnings.map(asSentence))]);
    } catch (error) {
      if (error instanceof FieldError) error.field.showError(error.message);
      else show(this.body, this.explain(error));
    }
    this.busy = false;
    this.formatPanel.hidden = this.kind !== 'table' && !(this.kind === 'other' && this.mayBeTable());
    if (!signal.aborted) this.host.onChange();
  }

  private mayBeTable(): boolean {
    return /\.(csv|tsv|txt|tab|dat|xlsx)(\.gz)?$/i.test(this.title);
  }

  private explain(error: unknown): Child[] {
    const unreadable = this.stored !== undefined && error instanceof ApiError && error.status === 400;
    this.kind = unreadable ? 'other' : undefined;
    if (!unreadable)
      return [
        problem(
          messageOf(error),
          ' ',
          button('Try again', () => void this.load()),
        ),
      ];
    if (!this.mayBeTable()) return [problem(messageOf(error))];
    const use = 'It can still be chosen below as a sample sheet, or under “More options” as a list.';
    // Such a table is sound, and just has no intensities.
    if (error.message.includes('no numbers but annotations'))
      return [html('p', {}, `Not a table of intensities. ${use}`)];
    return [problem(error.message), note(use)];
  }

  private showProgress(stage: string, share: number): void {
    if (this.stage.textContent !== stage) this.stage.textContent = stage;
    if (Number.isNaN(share)) this.bar.removeAttribute('value');
    else this.bar.value = share;
  }

  private remove(): void {
    this.stop.abort();
    this.host.onRemove(this);
  }

  private async delete(): Promise<void> {
    if (!confirm(`Delete ${this.title} from the server? Finished jobs keep their results.`)) return;
    try {
      if (this.stored) await this.host.api.send('DELETE', `v1/${this.stored.name}`);
      this.remove();
    } catch (error) {
      this.body.append(problem(messageOf(error)));
    }
  }
}
