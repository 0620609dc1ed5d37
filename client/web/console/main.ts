// The console: signs in, and shows the page that the address's fragment names.

import '../viewer/viewer.css';
import './console.css';

import {button, html, problem, show} from '../dom';
import {bytes, messageOf} from '../format';
import {Api, ApiError, type StoredFile, type User} from './api';
import {jobListPage} from './job_list';
import {JobPage} from './job_page';
import {NewJobPage} from './new_job';
import type {Schemas} from './option_fields';
import {signInPage} from './sign_in';

class Console {
  private readonly api = new Api(this.askForToken.bind(this));
  private readonly links = [html('a', {href: '#new'}, 'New job'), html('a', {href: '#jobs'}, 'Jobs')];
  private readonly nav = html('nav', {hidden: true}, ...this.links);
  private readonly account = html('span', {class: 'account'});
  private readonly main = html('main');
  /** Ends the calls of the page that is shown. */
  private leave = new AbortController();
  private user?: User;
  private newJob?: {owner: string; page: NewJobPage};

  constructor() {
    const banner = html('header', {class: 'banner'}, html('span', {class: 'brand'}, 'Unmix'), this.nav, this.account);
    document.body.append(banner, this.main);
    addEventListener('hashchange', this.route.bind(this));
    // Or the browser would leave the page for the file.
    addEventListener('dragover', (event) => {
      event.preventDefault();
    });
    addEventListener('drop', (event) => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      if (this.user) this.analyse([...event.dataTransfer.files]);
    });
    addEventListener('beforeunload', (event) => {
      if (this.newJob?.page.files.cards.some((card) => card.busy && !card.stored)) event.preventDefault();
    });
  }

  async start(): Promise<void> {
    try {
      const user = await this.api.call<User>('GET', 'v1/user');
      const description = await this.api.call<{components: {schemas: Schemas}}>('GET', 'openapi.json');
      // A user whose token ran out finds the form as they left it.
      if (this.newJob?.owner !== user.name) {
        this.newJob = {owner: user.name, page: new NewJobPage(this.api, description.components.schemas)};
      }
      this.showUser(user);
      this.route();
    } catch (error) {
      if (error instanceof ApiError && error.status === 401) return;
      show(this.main, [
        problem(
          messageOf(error),
          ' ',
          button('Try again', () => void this.start()),
        ),
      ]);
    }
  }

  private showUser(user?: User): void {
    this.user = user;
    this.nav.hidden = !user;
    const signOut = button('Sign out', () => {
      this.api.token = '';
      location.replace(location.pathname);
    });
    const quota = user?.quota_bytes && `${bytes(user.used_bytes)} of ${bytes(user.quota_bytes)} used`;
    show(this.account, [[user?.name, quota].filter(Boolean).join(' · '), !!user && this.api.token !== '' && signOut]);
  }

  private askForToken(error: ApiError): void {
    const hadToken = this.api.token !== '';
    // Several calls may be refused at once.
    if (!hadToken && this.main.querySelector('.sign-in')) return;
    this.api.token = '';
    this.leave.abort();
    this.showUser(undefined);
    const onToken = (token: string): void => {
      this.api.token = token;
      void this.start();
    };
    // The rest of the message is for programs.
    show(this.main, [signInPage(onToken, hadToken ? error.message.replace(/\. .*/, '.') : undefined)]);
  }

  private analyse(files: (File | StoredFile)[]): void {
    this.newJob?.page.files.add(files);
    location.hash = 'new';
  }

  private route(): void {
    if (!this.user || !this.newJob) return;
    this.leave.abort();
    this.leave = new AbortController();
    // Each upload and job changes what is used of a quota. If this call fails, the page's own will say why.
    if (this.user.quota_bytes) this.api.call<User>('GET', 'v1/user').then(this.showUser.bind(this), () => undefined);
    const place = location.hash.slice(1);
    let page = this.newJob.page.element;
    if (place === 'jobs') page = jobListPage(this.api, this.user, this.leave.signal);
    if (/^jobs\/\w+$/.test(place))
      page = new JobPage(this.api, place, this.leave.signal, this.analyse.bind(this)).element;
    for (const link of this.links) link.setAttribute('aria-current', String(link.hash === `#${place || 'new'}`));
    show(this.main, [page]);
    const heading = page.querySelector('h1');
    document.title = `${heading?.textContent ?? ''} – Unmix`;
    heading?.focus();
  }
}

void new Console().start();
