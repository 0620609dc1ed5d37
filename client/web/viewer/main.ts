// The script of report.html.

import {html, problem} from '../dom';
import {messageOf} from '../format';
import {subjectOf} from './overview';
import {ReportParts} from './report_parts';
import {viewReport} from './viewer';

async function open(): Promise<void> {
  const parts = new ReportParts((name) => document.querySelector(`[data-part="${name}"]`)?.textContent ?? undefined);
  const subject = subjectOf((await parts.result()).summary);
  document.title = `${subject} – Unmix`;
  const heading = html('header', {class: 'banner'}, html('span', {class: 'brand'}, 'Unmix'), html('h1', {}, subject));
  document.body.append(heading, html('main', {}, await viewReport(parts)));
}

open().catch((error: unknown) => {
  document.body.append(problem(messageOf(error)));
});
