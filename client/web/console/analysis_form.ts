import {html, note, show} from '../dom';
import {capitalized, titleOf} from '../format';
import {type Analysis, AREAS, type Role} from '../analyses';
import type {Message} from './api';
import type {FileCard} from './file_card';
import {Field, FieldError, fieldGrid, OptionFields, type Schemas} from './option_fields';

/** A sample sheet with numbers in it reads as a table too, but as one with fewer columns than this. */
export const WIDE = 10;

export function width(card: FileCard): number {
  return card.kind === 'other' ? 0 : Math.min(WIDE, Number(card.summary?.table?.columns ?? WIDE));
}

function isSheet(card: FileCard): boolean {
  return /sample|meta|design/i.test(card.title) && width(card) < WIDE;
}

/** Which files have one role. Until the user says, it takes the obvious ones. */
class RoleField {
  readonly field: Field;
  chosen: FileCard[] = [];
  private offered: FileCard[] = [];
  /** Whether the user has chosen since the last job. */
  private touched = false;
  /** The matrix that each sample sheet came with. It does not pass to the next. */
  private readonly matrixOf = new WeakMap<FileCard, FileCard>();

  /** The runs that were there at the last job. They are not taken for a part of the next study. */
  private readonly earlier = new WeakSet<FileCard>();

  constructor(readonly role: Role) {
    const control = role.holds ? html('div', {role: 'group', class: 'boxes', tabindex: -1}) : html('select');
    control.addEventListener('change', () => {
      this.touched = true;
      const marks = [...control.querySelectorAll('input, option[value="file"]')];
      this.chosen = this.offered.filter((_, i) => marks[i].matches(':checked'));
    });
    this.field = new Field(role.title, control, role.help);
  }

  /** `inputs` are the analysis's main ones. */
  offer(cards: FileCard[], inputs: FileCard[]): void {
    const {kinds, holds, required, field} = this.role;
    const main = inputs.at(0);
    const ordered = holds === 'runs' ? cards : [...cards].reverse();
    const fitting = kinds.flatMap((kind) => ordered.filter((card) => card.kind === kind));
    const newRuns = fitting.filter((card) => card.kind === 'run' && !this.earlier.has(card));
    const fresh = fitting.filter((card) => !this.offered.includes(card));
    this.offered = fitting;
    this.chosen = this.chosen.filter((card) => fitting.includes(card));
    if (holds === 'many') {
      this.chosen = fitting.filter((card) => this.chosen.includes(card) || fresh.includes(card));
    } else if (holds === 'runs' && newRuns.length > 0 && !this.touched) {
      this.chosen = newRuns;
    } else if (required && (!this.touched || this.chosen.length === 0)) {
      const among = this.chosen.length > 0 ? [...fresh, ...this.chosen] : fitting;
      this.chosen = [...among].sort((a, b) => width(b) - width(a)).slice(0, 1);
    } else if (field === 'samples_file' && !this.touched) {
      const sheets = fitting.filter(
        (card) => isSheet(card) && card !== main && (this.matrixOf.get(card) ?? main) === main,
      );
      this.chosen = main?.kind === 'run' && inputs.length === 1 ? [] : sheets.slice(0, 1);
      // Files that are dropped together are read in any order.
      if (main && !cards.some((card) => card.busy)) for (const sheet of sheets) this.matrixOf.set(sheet, main);
    }
    this.field.clearError();
    const has = (card: FileCard): boolean => this.chosen.includes(card);
    if (holds) {
      const boxes = fitting.map((card) =>
        html('label', {class: 'choice'}, html('input', {type: 'checkbox', checked: has(card)}), card.title),
      );
      show(this.field.control, boxes.length > 0 ? boxes : [note('None has been added.')]);
    } else {
      const options = fitting.map((card) => html('option', {value: 'file', selected: has(card)}, card.title));
      show(this.field.control, [!(required && options.length > 0) && html('option', {}, 'None'), ...options]);
    }
  }

  /** Unticks the runs that another role has taken, unless that would leave none. */
  giveUp(taken: FileCard[]): void {
    const left = this.chosen.filter((card) => !taken.includes(card));
    if (this.role.holds !== 'runs' || left.length === 0) return;
    this.chosen = left;
    this.field.control.querySelectorAll('input').forEach((box, i) => {
      box.checked = left.includes(this.offered[i]);
    });
  }

  /** Lets the next files take the role. */
  forgetChoice(): void {
    this.touched = false;
    for (const card of this.offered) this.earlier.add(card);
  }

  /** Throws a FieldError. */
  read(): Message {
    const {field, required, holds, kinds} = this.role;
    // A study that is given by its job brings its classes along.
    const names = this.chosen.map(({title, stored}) =>
      field === 'file' && title === AREAS && stored?.job ? stored.job : stored?.name,
    );
    if (names.length > 0) return {[field]: holds ? names : names[0]};
    if (!required) return {};
    throw new FieldError(
      this.field,
      this.offered.length > 0 ? 'Choose at least one.' : `Add a ${kinds.join(' or a ')} under Files.`,
    );
  }
}

/** The inputs and options of one analysis, the few that matter first. */
export class AnalysisForm {
  readonly element: HTMLElement;
  readonly groups: OptionFields[];
  private readonly roles: RoleField[];
  private readonly options: OptionFields;
  private readonly preprocessing?: OptionFields;
  private readonly comparison?: OptionFields;
  private readonly settings: OptionFields;

  constructor(
    readonly analysis: Analysis,
    schemas: Schemas,
  ) {
    const type = capitalized(analysis.name);
    const properties = schemas[type].properties ?? {};
    const rare = Object.keys(properties)
      .filter((field) => field.endsWith('_file') && analysis.roles.every((role) => role.field !== field))
      .map((field): Role => ({
        field,
        title: titleOf(field),
        help: properties[field].description,
        kinds: ['other', 'table'],
      }));
    this.roles = [...analysis.roles, ...rare].map((role) => new RoleField(role));
    for (const role of this.roles.slice(1)) role.field.control.addEventListener('change', this.part.bind(this));
    this.options = new OptionFields(schemas, `${type}Options`);
    this.preprocessing = 'preprocessing' in properties ? new OptionFields(schemas, 'Preprocessing') : undefined;
    this.comparison = 'comparison' in properties ? new OptionFields(schemas, 'ComparisonOptions') : undefined;
    this.settings = new OptionFields(schemas, 'Job', ['seed', 'priority', 'threads', 'time_limit_seconds']);
    this.groups = [this.options, this.preprocessing ?? [], this.comparison ?? [], this.settings].flat();

    const key = [
      ...this.roles.slice(0, analysis.roles.length).map((role) => role.field),
      ...analysis.keyOptions.flatMap((name) => this.groups.flatMap((group) => group.fields.get(name) ?? [])),
    ];
    const folded = (title: string, fields: Field[]): HTMLElement =>
      html('details', {}, html('summary', {}, title), fieldGrid(fields.filter((field) => !key.includes(field))));
    this.element = html(
      'div',
      {},
      fieldGrid(key),
      this.comparison && folded('Correction, filters and statistics of a study', [...this.comparison.fields.values()]),
      this.preprocessing && folded('Preprocessing of a table', [...this.preprocessing.fields.values()]),
      folded('More options', [
        ...this.roles.map((role) => role.field),
        ...this.options.fields.values(),
        ...this.settings.fields.values(),
      ]),
    );
  }

  offer(cards: FileCard[]): void {
    for (const role of this.roles) role.offer(cards, this.roles[0].chosen);
    this.part();
  }

  /** A ladder that was dropped together with the samples is not one of them. */
  private part(): void {
    this.roles.at(0)?.giveUp(this.roles.slice(1).flatMap((role) => role.chosen));
  }

  /** Lets the next files take the roles again. */
  forgetChoices(): void {
    for (const role of this.roles) role.forgetChoice();
  }

  /** The Job to create. Throws a FieldError. */
  read(): Message {
    for (const field of this.groups.flatMap((group) => [...group.fields.values()])) field.clearError();
    const request = Object.assign({}, ...this.roles.map((role) => role.read())) as Message;
    request.options = this.options.read();
    request.preprocessing = this.preprocessing?.read();
    request.comparison = this.comparison?.read();
    const main = this.roles.at(0)?.chosen.at(0);
    if (main?.kind === 'table') request.table_format = main.tableFormat;
    return {[this.analysis.name]: request, ...this.settings.read()};
  }
}
