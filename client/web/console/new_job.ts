import {html, problem, section, show} from '../dom';
import {capitalized, messageOf} from '../format';
import {ANALYSES} from '../analyses';
import {AnalysisForm, WIDE, width} from './analysis_form';
import {type Api, ApiError, type Job} from './api';
import type {FileCard} from './file_card';
import {FileList} from './file_list';
import {Field, FieldError, fieldGrid, fieldNamedIn, type Schemas} from './option_fields';

function suggestedFor(cards: FileCard[]): string | undefined {
  // A narrow table is more likely a list that goes with another file.
  const inputs = cards.filter((card) => card.kind === 'run' || card.kind === 'table');
  const newest = inputs.filter((card) => width(card) === WIDE).at(-1) ?? inputs.at(-1);
  if (newest?.kind === 'run') return Number(newest.summary?.run?.ms2_scans) > 0 ? 'identify' : 'resolve';
  return newest && (newest.summary?.table?.classes.length ? 'classify' : 'factorize');
}

/** The page that queues a job. It keeps what was entered, for the next job or another try. */
export class NewJobPage {
  readonly element: HTMLElement;
  readonly files: FileList;
  private readonly forms: AnalysisForm[];
  private readonly radios: HTMLInputElement[];
  private readonly slot = html('div');
  private readonly failure = html('div');
  private readonly remark = html('input', {type: 'text', maxlength: 80});
  private chosenByUser = false;
  private submitting = false;
  /** A request that may have arrived. Sending it again with the same id makes no second job. */
  private unanswered?: {json: string; id: string};

  constructor(
    private readonly api: Api,
    schemas: Schemas,
  ) {
    this.files = new FileList(api, schemas, this.onFiles.bind(this));
    this.forms = ANALYSES.map((analysis) => new AnalysisForm(analysis, schemas));
    const onchange = this.showForm.bind(this);
    this.radios = ANALYSES.map(({name}, i) =>
      html('input', {type: 'radio', name: 'analysis', value: name, checked: i === 0, onchange}),
    );
    const choices = ANALYSES.map(({name, purpose}, i) =>
      html('label', {}, this.radios[i], html('strong', {}, capitalized(name)), html('span', {class: 'note'}, purpose)),
    );
    const onsubmit = (event: Event): void => {
      event.preventDefault();
      void this.submit();
    };
    const form = html(
      'form',
      {onsubmit, oninput: () => (this.chosenByUser = true)},
      html('div', {class: 'analyses', role: 'radiogroup', 'aria-label': 'Analysis'}, ...choices),
      this.slot,
      fieldGrid([new Field('Note', this.remark, 'Optional. Shown in the list of jobs and in the report.')]),
      html('button', {type: 'submit', class: 'primary'}, 'Start the job'),
      this.failure,
    );
    this.element = html(
      'div',
      {},
      html('h1', {tabindex: -1}, 'New job'),
      this.files.element,
      section('2. Analysis', form),
    );
    this.onFiles();
  }

  private get form(): AnalysisForm {
    return this.forms[this.radios.findIndex((radio) => radio.checked)];
  }

  private showForm(): void {
    if (this.slot.firstChild !== this.form.element) show(this.slot, [this.form.element]);
    show(this.failure, []);
  }

  private onFiles(): void {
    const suggested = this.chosenByUser ? undefined : suggestedFor(this.files.cards);
    for (const radio of this.radios) radio.checked ||= radio.value === suggested;
    for (const form of this.forms) form.offer(this.files.cards);
    this.showForm();
  }

  private async submit(): Promise<void> {
    if (this.submitting) return;
    this.submitting = true;
    show(this.failure, []);
    const {form} = this;
    try {
      const busy = this.files.cards.find((card) => card.busy);
      if (busy) throw new Error(`${busy.title} is still being uploaded or read. Wait for it, or remove it.`);
      const request = {...form.read(), labels: this.remark.value ? {note: this.remark.value} : {}};
      const json = JSON.stringify(request);
      if (this.unanswered?.json !== json)
        this.unanswered = {json, id: crypto.getRandomValues(new Uint32Array(4)).join('-')};
      const job = await this.api.call<Job>('POST', `v1/jobs?request_id=${this.unanswered.id}`, request);
      this.unanswered = undefined;
      // The next files are for the next job, and may suggest anew.
      this.chosenByUser = false;
      form.forgetChoices();
      location.hash = job.name;
    } catch (error) {
      const aboutOption = error instanceof ApiError && ['INVALID_OPTION', 'INVALID_REQUEST'].includes(error.reason);
      const field =
        error instanceof FieldError ? error.field : aboutOption ? fieldNamedIn(error.message, form.groups) : undefined;
      if (field) field.showError(messageOf(error));
      else show(this.failure, [problem(messageOf(error))]);
    }
    this.submitting = false;
  }
}
