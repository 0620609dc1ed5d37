import {button, html, note, problem, show} from '../dom';
import {messageOf} from '../format';
import {type Api, asSentence, type Job, pause, type User} from './api';
import {durationOf, isActive, JobStatus, timeOf, titleOfJob} from './job_status';

const PAGE_SIZE = 25;

/** A job's row. It is changed in place, so that it keeps the keyboard's focus. */
class JobRow {
  readonly element: HTMLElement;
  private readonly status = new JobStatus();
  private readonly error = html('div');
  private readonly duration = html('td', {class: 'number'});
  private readonly cancel: HTMLElement;

  constructor(api: Api, job: Job, withOwner: boolean) {
    const link = html('a', {href: `#${job.name}`}, job.name);
    this.cancel = button('Cancel', () => {
      api.call<Job>('POST', `v1/${job.name}:cancel`).then(
        (cancelled) => {
          link.focus();
          this.show(cancelled);
        },
        (error: unknown) => {
          show(this.error, [problem(messageOf(error))]);
        },
      );
    });
    void titleOfJob(api, job).then((title) => {
      link.textContent = title;
      this.cancel.setAttribute('aria-label', `Cancel ${title}`);
    });
    const labels = Object.entries(job.labels).map(([key, value = '']) => (key === 'note' ? value : `${key}: ${value}`));
    this.element = html(
      'tr',
      {},
      html('td', {}, link, labels.length > 0 && note(labels.join(', '))),
      withOwner && html('td', {}, job.owner),
      html('td', {class: 'time'}, timeOf(job)),
      html('td', {class: 'state'}, this.status.element, this.error),
      this.duration,
      html('td', {}, this.cancel),
    );
  }

  show(job: Job): void {
    this.status.show(job.state, job.progress);
    this.duration.textContent = durationOf(job);
    this.cancel.hidden = !isActive(job);
    if (job.error) show(this.error, [note(asSentence(job.error.message))]);
  }
}

/** The user's jobs, kept up to date until `signal` ends it. */
export function jobListPage(api: Api, user: User, signal: AbortSignal): HTMLElement {
  const withOwner = user.administrator && user.name !== '';
  const body = html('tbody');
  const remarks = html('div');
  let rows = new Map<string, JobRow>();
  // Of the pages up to the shown one, and of the next.
  const tokens = [''];
  let nextToken = '';
  let active = false;

  const showJobs = (jobs: Job[]): void => {
    const before = rows;
    rows = new Map(jobs.map((job) => [job.name, before.get(job.name) ?? new JobRow(api, job, withOwner)]));
    for (const [name, row] of before) if (!rows.has(name)) row.element.remove();
    [...rows.values()].forEach((row, i) => {
      if (body.children[i] !== row.element) body.insertBefore(row.element, body.children.item(i));
      row.show(jobs[i]);
    });
    active = jobs.some(isActive);
    show(remarks, [
      jobs.length === 0 && html('p', {}, 'There are no jobs yet. ', html('a', {href: '#new'}, 'Start one.')),
    ]);
  };
  const refresh = async (): Promise<void> => {
    const token = tokens[tokens.length - 1];
    try {
      const path = `v1/jobs?page_size=${PAGE_SIZE}&page_token=${encodeURIComponent(token)}`;
      const page = await api.call<{jobs: Job[]; next_page_token: string}>('GET', path, undefined, signal);
      if (token !== tokens.at(-1)) return;
      showJobs(page.jobs);
      nextToken = page.next_page_token;
      newer.hidden = tokens.length === 1;
      older.hidden = nextToken === '';
    } catch (error) {
      if (remarks.textContent !== messageOf(error)) show(remarks, [problem(messageOf(error))]);
    }
  };
  const turn = (change: () => void): void => {
    change();
    newer.hidden = older.hidden = true;
    heading.focus();
    void refresh();
  };
  const newer = button(
    'Newer',
    turn.bind(null, () => tokens.pop()),
    {hidden: true},
  );
  const older = button(
    'Older',
    turn.bind(null, () => tokens.push(nextToken)),
    {hidden: true},
  );
  const poll = async (): Promise<void> => {
    while (!signal.aborted) {
      // Each call is a line of the audit log.
      if (!document.hidden) await refresh();
      await pause(active || document.hidden ? 1.5 : 10);
    }
  };
  void poll();

  const heading = html('h1', {tabindex: -1}, 'Jobs');
  const titles = ['Job', ...(withOwner ? ['User'] : []), 'Queued', 'State', 'Took', ''];
  const head = html(
    'thead',
    {},
    html('tr', {}, ...titles.map((title) => html('th', {scope: 'col', class: title === 'Took' && 'number'}, title))),
  );
  return html(
    'div',
    {},
    heading,
    html(
      'section',
      {class: 'jobs'},
      html('table', {}, head, body),
      remarks,
      html('div', {class: 'controls'}, newer, older),
    ),
  );
}
