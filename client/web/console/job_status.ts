// What the list of jobs and a job's page both show.

import {html} from '../dom';
import {brief, capitalized, count} from '../format';
import {ANALYSES} from '../analyses';
import type {Api, Job, Message, Progress, StoredFile} from './api';

export function isActive(job: Job): boolean {
  return job.state === 'QUEUED' || job.state === 'RUNNING';
}

/** Such as "Identify: plasma.mzML". */
export async function titleOfJob(api: Api, job: Job): Promise<string> {
  const analysis = ANALYSES.find(({name}) => name in job);
  if ('annotate' in job) return `Annotate: ${job.summary?.inputs.at(0)?.display_name ?? job.name}`;
  if (!analysis) return job.name;
  const [file, ...others] = [(job[analysis.name] as Message)[analysis.roles.at(0)?.field ?? '']].flat();
  let input = job.summary?.inputs.at(0)?.display_name;
  if (input === undefined && typeof file === 'string') {
    // It may have been deleted since.
    input = (await api.call<StoredFile>('GET', `v1/${file}`).catch(() => undefined))?.display_name;
  }
  const more = others.length > 0 ? ` and ${count(others.length)} more` : '';
  return capitalized(analysis.name) + (input === undefined ? '' : `: ${input}${more}`);
}

export function durationOf({start_time: start, end_time: end}: Job): string {
  if (!start || !end) return '';
  const seconds = (Date.parse(end) - Date.parse(start)) / 1000;
  return seconds < 120 ? `${brief(seconds, 2)} s` : `${brief(seconds / 60)} min`;
}

export function timeOf(job: Job): string {
  return new Date(job.create_time).toLocaleString(undefined, {dateStyle: 'medium', timeStyle: 'short'});
}

export class JobStatus {
  readonly element: HTMLElement;
  readonly badge = html('span');
  private readonly bar = html('progress', {'aria-label': 'Progress of the stage'});
  private readonly stage = html('span', {class: 'note'});

  constructor() {
    this.element = html('span', {class: 'status'}, this.badge, this.bar, this.stage);
  }

  show(state: string, progress?: Progress): void {
    const word = state.toLowerCase();
    this.badge.className = `badge ${word}`;
    if (this.badge.textContent !== capitalized(word)) this.badge.textContent = capitalized(word);
    this.bar.hidden = state !== 'RUNNING';
    const {stage = '', fraction = 0, iteration, loss} = (state === 'RUNNING' ? progress : undefined) ?? {};
    if (fraction > 0) this.bar.value = fraction;
    else this.bar.removeAttribute('value');
    const solver =
      iteration === undefined || loss === undefined ? '' : `: iteration ${count(iteration)}, loss ${brief(loss, 5)}`;
    this.stage.textContent = capitalized(stage) + solver;
  }
}
