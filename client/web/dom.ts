// The only way that elements are made. Strings become text, never markup.

export type Child = Node | string | undefined | false;
type Attributes = Record<string, string | number | boolean | undefined | ((event: never) => void)>;

function fill<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') {
      element.addEventListener(name.replace(/^on/, ''), value as EventListener);
    } else if (value !== undefined && value !== false) {
      element.setAttribute(name, value === true ? '' : String(value));
    }
  }
  show(element, children);
  return element;
}

/** Replaces the element's children. */
export function show(element: Element, children: Child[]): void {
  element.replaceChildren();
  for (const child of children) {
    if (child !== undefined && child !== false) element.append(child);
  }
}

export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg<K extends keyof SVGElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[K] {
  // A downloaded plot is XML, which cannot hold these.
  const legal = children.map((child) =>
    typeof child === 'string' ? child.replace(/[\p{Cc}\uFFFE\uFFFF]/gu, ' ') : child,
  );
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, legal);
}

export function button(label: string, onclick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  return html('button', {type: 'button', onclick, ...attributes}, label);
}

/** A labelled list to choose from. */
export function chooser<T>(
  label: string,
  choices: [text: string, value: T][],
  initial: T,
  onChange: (value: T) => void,
): HTMLElement {
  const select = html(
    'select',
    {
      onchange: () => {
        onChange(choices[select.selectedIndex][1]);
      },
    },
    ...choices.map(([text, value]) => html('option', {selected: value === initial}, text)),
  );
  return html('label', {class: 'chooser'}, label, select);
}

export interface Column<Row> {
  title: string;
  cell: (row: Row, index: number) => Child;
  numeric?: boolean;
}

export function table<Row>(columns: Column<Row>[], rows: Row[]): HTMLElement {
  const kind = (column: Column<Row>): Attributes => ({class: column.numeric ? 'number' : undefined});
  const head = columns.map((column) => html('th', {scope: 'col', ...kind(column)}, column.title));
  const body = rows.map((row, i) =>
    html('tr', {}, ...columns.map((column) => html('td', kind(column), column.cell(row, i)))),
  );
  return html(
    'div',
    {class: 'scroller'},
    html('table', {}, html('thead', {}, html('tr', {}, ...head)), html('tbody', {}, ...body)),
  );
}

export type Fact = [name: string, value: Child];

/** Leaves out those without a value. */
export function facts(items: Fact[], kind = 'facts'): HTMLElement {
  const known = items.filter(([, value]) => Boolean(value));
  return html(
    'dl',
    {class: kind},
    ...known.map(([name, value]) => html('div', {}, html('dt', {}, name), html('dd', {}, value))),
  );
}

export function section(title: string, ...children: Child[]): HTMLElement {
  return html('section', {'aria-label': title}, html('h2', {}, title), ...children);
}

export function note(text: string): HTMLElement {
  return html('p', {class: 'note'}, text);
}

export function problem(...children: Child[]): HTMLElement {
  return html('p', {class: 'problem', role: 'alert'}, ...children);
}

export function warningList(warnings: string[]): Child {
  return warnings.length > 0 && html('ul', {class: 'warnings'}, ...warnings.map((text) => html('li', {}, text)));
}

export function save(content: Blob, name: string): void {
  const href = URL.createObjectURL(content);
  html('a', {href, download: name}).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}
