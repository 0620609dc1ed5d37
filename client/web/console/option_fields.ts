// Form fields made from /openapi.json, so that a new option needs no code here.

import {html, problem, show} from '../dom';
import {titleOf} from '../format';
import type {Message} from './api';

export interface Schema {
  type?: string;
  format?: string;
  description?: string;
  enum?: string[];
  properties?: Record<string, Schema>;
  allOf?: Schema[];
  $ref?: string;
}

export type Schemas = Record<string, Schema>;

/** A labelled control, with its help and a place for its error. */
export class Field {
  readonly element: HTMLElement;
  private readonly error = html('div');
  private static made = 0;

  constructor(
    title: string,
    readonly control: HTMLElement,
    help = '',
  ) {
    const id = (control.id = `field-${Field.made++}`);
    const description = html('div', {id: `${id}-help`}, this.error, html('p', {class: 'note'}, help));
    control.setAttribute('aria-describedby', description.id);
    const label = html('label', {for: id, id: `${id}-label`}, title);
    control.setAttribute('aria-labelledby', label.id);
    this.element = html('div', {class: 'field'}, label, control, description);
    control.addEventListener('input', this.clearError.bind(this));
  }

  clearError(): void {
    show(this.error, []);
    this.control.removeAttribute('aria-invalid');
  }

  showError(message: string): void {
    show(this.error, [problem(message)]);
    this.control.setAttribute('aria-invalid', 'true');
    this.element.closest('details')?.setAttribute('open', '');
    this.control.focus();
  }
}

export function fieldGrid(fields: Iterable<Field>): HTMLElement {
  return html('div', {class: 'fields'}, ...Array.from(fields, (field) => field.element));
}

/** Something that the user must correct in one field. */
export class FieldError extends Error {
  constructor(
    readonly field: Field,
    message: string,
  ) {
    super(message);
  }
}

function numberOf(text: string): number | undefined {
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text.trim()) && Number.isFinite(Number(text))
    ? Number(text)
    : undefined;
}

/** The value, or else undefined and what it must be. */
function parse(text: string, {type, format}: Schema): [value: unknown, rule: string] {
  const number = numberOf(text);
  if (type === 'number') return [number, 'a number, such as 0.5'];
  if (type === 'integer')
    return [Number.isInteger(number) && Math.abs(Number(text)) < 2 ** 31 ? number : undefined, 'a whole number'];
  if (format === 'uint64') return [/^\d{1,19}$/.test(text) ? text : undefined, 'a whole number from 0'];
  if (type !== 'array') return [text, ''];
  const ranges = text.split(/[,;]/).map((range) => range.split(':').map(numberOf));
  const sound = ranges.every((ends) => ends.length === 2 && !ends.includes(undefined));
  return [sound ? ranges.map(([low, high]) => ({low, high})) : undefined, 'ranges, such as 4.5:5.0, 5.5:6.0'];
}

function enumSelect(typeName: string, values: string[], fallback: string): HTMLSelectElement {
  const prefix = `${typeName.replace(/(?<=.)[A-Z]/g, '_$&').toUpperCase()}_`;
  const options = values.slice(1).map((value) => html('option', {value}, value.replace(prefix, '').toLowerCase()));
  return html('select', {}, html('option', {value: ''}, fallback), ...options);
}

/** The fields of one message. Those left empty are left to the server. */
export class OptionFields {
  readonly fields = new Map<string, Field>();
  private readonly properties: Schemas;

  constructor(schemas: Schemas, typeName: string, only?: string[]) {
    this.properties = schemas[typeName].properties ?? {};
    const unset = typeName === 'Preprocessing' ? 'None' : 'Automatic';
    for (const name of only ?? Object.keys(this.properties)) {
      const schema = this.properties[name];
      const [help, fallback] = (schema.description ?? '').split(/ ?Default: (.*)\.$/) as [string, string?];
      const enumName = (schema.allOf?.[0] ?? schema).$ref?.split('/').at(-1);
      const placeholder = schema.type === 'array' ? 'low:high, low:high' : fallback;
      const control = enumName
        ? enumSelect(enumName, schemas[enumName].enum ?? [], fallback ? `Default (${fallback})` : unset)
        : html(
            'input',
            schema.type === 'boolean' ? {type: 'checkbox'} : {type: 'text', placeholder, autocomplete: 'off'},
          );
      this.fields.set(name, new Field(titleOf(name), control, help));
    }
  }

  /** Throws a FieldError. */
  read(): Message {
    const message: Message = {};
    for (const [name, field] of this.fields) {
      const control = field.control as HTMLInputElement;
      const text = control.value.trim();
      if (control.type === 'checkbox') {
        if (control.checked) message[name] = true;
      } else if (text !== '') {
        const [value, rule] = parse(text, this.properties[name]);
        if (value === undefined) throw new FieldError(field, `${titleOf(name)} must be ${rule}.`);
        message[name] = value;
      }
    }
    return message;
  }
}

/** The field that a server's message about an option names first. */
export function fieldNamedIn(message: string, groups: OptionFields[]): Field | undefined {
  // What stands before a colon is the name of a file.
  const fields = new Map(groups.flatMap((group) => [...group.fields]));
  for (const word of message.replace(/^[^:]*\.[^: ]*: /, '').split(/\W+/)) {
    // As "excluded" is about exclude.
    const field = fields.get(word) ?? fields.get(word.replace(/d$/, ''));
    if (field) return field;
  }
  return undefined;
}
