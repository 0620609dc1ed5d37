import {button, html, note, problem, section, show} from '../dom';
import {bytes, messageOf} from '../format';
import type {Api, StoredFile} from './api';
import {FileCard} from './file_card';
import type {Schemas} from './option_fields';

/** The newest uploads and the published libraries. */
async function reusableFiles(api: Api): Promise<StoredFile[]> {
  // Exports are listed among the uploads, and far outnumber them.
  const maxPages = 5;
  const pageAt = (query: string): Promise<{files: StoredFile[]; next_page_token: string}> =>
    api.call('GET', `v1/files?page_size=1000&${query}`);
  const {files} = await pageAt('published_only=true');
  for (let pages = 0, token = ''; pages < maxPages && (pages === 0 || token); pages++) {
    const page = await pageAt(`page_token=${encodeURIComponent(token)}`);
    files.push(...page.files.filter((file) => file.state === 'READY' && !file.job && !file.published));
    token = page.next_page_token;
  }
  return files;
}

/** The files that a new job can be given. */
export class FileList {
  readonly element: HTMLElement;
  cards: FileCard[] = [];
  private readonly list = html('ul', {class: 'cards'});
  private readonly reuse = html('div');
  private readonly chooseButton: HTMLElement;

  constructor(
    private readonly api: Api,
    private readonly schemas: Schemas,
    private readonly onChange: () => void,
  ) {
    const input = html('input', {
      type: 'file',
      multiple: true,
      hidden: true,
      onchange: () => {
        this.add([...(input.files ?? [])]);
        input.value = '';
      },
    });
    this.chooseButton = button('Choose files', input.click.bind(input), {class: 'primary'});
    const reuseButton = button('Use a file on the server', () => void this.offerStored());
    const zone = html(
      'div',
      {class: 'drop'},
      html('p', {}, 'Drop files anywhere on this page'),
      html('div', {class: 'controls'}, this.chooseButton, reuseButton, input),
      note(
        'Runs: mzML, mzXML, netCDF. Libraries: MSP, MGF, MassBank. Tables: CSV, TSV, XLSX, NPY. NMR: JCAMP-DX, or a ZIP of Bruker or JCAMP-DX spectra. Any may be gzipped.',
      ),
    );
    this.element = section('1. Files', zone, this.reuse, this.list);
  }

  add(files: (File | StoredFile)[]): void {
    const host = {
      api: this.api,
      schemas: this.schemas,
      onChange: this.settle.bind(this),
      onRemove: this.drop.bind(this),
    };
    for (const file of files) {
      const card = new FileCard(host, file);
      this.cards.push(card);
      this.list.append(card.element);
      void card.load();
    }
  }

  /** A file that was given twice is listed once. */
  private settle(): void {
    const copies = this.cards.filter(
      (card, i) =>
        !card.busy && card.stored && this.cards.findIndex((other) => other.stored?.name === card.stored?.name) < i,
    );
    for (const copy of copies) copy.element.remove();
    this.cards = this.cards.filter((card) => !copies.includes(card));
    this.onChange();
  }

  private drop(card: FileCard): void {
    card.element.remove();
    this.cards = this.cards.filter((other) => other !== card);
    this.chooseButton.focus();
    this.onChange();
  }

  private async offerStored(): Promise<void> {
    try {
      const files = await reusableFiles(this.api);
      const options = files.map((file) => {
        const origin = file.published ? 'published' : new Date(file.create_time).toLocaleDateString();
        return html('option', {}, `${file.display_name} (${bytes(file.size_bytes)}, ${origin})`);
      });
      const select = html('select', {'aria-label': 'Files on the server'}, ...options);
      const add = button('Add', () => {
        this.add([files[select.selectedIndex]]);
      });
      show(this.reuse, [
        files.length > 0
          ? html('div', {class: 'controls'}, select, add)
          : note('You have no uploads, and no library is published.'),
      ]);
      select.focus();
    } catch (error) {
      show(this.reuse, [problem(messageOf(error))]);
    }
  }
}
