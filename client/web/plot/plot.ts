// A drawing that can be zoomed, pointed at and saved.

import {button, type Child, html, note, save, svg} from '../dom';
import {BLUE} from './colors';
import {draw, type Drawing, FONT, type View, wholeX} from './drawing';
import {type Frame, type Hit, text} from './marks';
import type {Range} from './scale';

export const PLOT_HELP =
  'Drag across a plot to zoom in, and double-click to zoom out. From the keyboard: + and − zoom, ← and → move, ' +
  '↑ and ↓ stretch, 0 resets, and r switches to a square-root scale.';

/** Keeps several plots at the same range of x. */
export class LinkedZoom {
  x?: Range;
  readonly plots = new Set<Plot>();
}

/** Whether intensities are drawn by their square root, which brings out the weak. Plots can share it. */
export class RootScale {
  constructor(public on = false) {}
}

export interface PlotOptions extends Drawing {
  title: string;
  /** How to read it. */
  caption?: string;
  controls?: Child[];
  link?: LinkedZoom;
  /** Gives it a switch. Linked plots follow it at once. */
  root?: RootScale;
}

type Place = [x: number, y: number];

export class Plot {
  readonly element: HTMLElement;
  private readonly area: HTMLElement;
  private readonly tip = html('div', {class: 'tip', hidden: true});
  private readonly box = svg('rect', {fill: BLUE, opacity: 0.15});
  private readonly link: LinkedZoom;
  private readonly rootSwitch = button('√', this.act.bind(this, 'r'), {
    tabindex: -1,
    title: 'Square-root scale',
    'aria-label': 'Square-root scale',
  });
  private yZoom?: Range;
  private drawn?: ReturnType<typeof draw>;
  private dragStart?: Place;
  private width = 0;

  constructor(private options: PlotOptions) {
    const {title, caption, controls = []} = options;
    this.link = options.link ?? new LinkedZoom();
    this.link.plots.add(this);
    this.area = html('div', {
      class: 'plot-area',
      tabindex: 0,
      role: 'application',
      'aria-roledescription': 'plot',
      'aria-label': `${title}: ${options.y.label} against ${options.x.label}`,
      onpointerdown: this.onPress.bind(this),
      onpointermove: this.onMove.bind(this),
      onpointerup: this.onRelease.bind(this),
      onpointercancel: this.onLeave.bind(this),
      onpointerleave: this.onLeave.bind(this),
      ondblclick: this.act.bind(this, '0'),
      onkeydown: (event: KeyboardEvent) => {
        if (!event.ctrlKey && !event.metaKey && !event.altKey && this.act(event.key)) event.preventDefault();
      },
    });
    // The plot itself takes these keys, so their buttons need no stop of the tab key.
    const zoomButton = (label: string, key: string, meaning: string): HTMLElement =>
      button(label, this.act.bind(this, key), {tabindex: -1, title: meaning, 'aria-label': meaning});
    const tools = html(
      'span',
      {class: 'tools'},
      options.root && this.rootSwitch,
      zoomButton('+', '+', 'Zoom in'),
      zoomButton('−', '-', 'Zoom out'),
      zoomButton('Reset', '0', 'Reset the zoom'),
      button('SVG', this.download.bind(this), {title: 'Download as SVG', 'aria-label': `Download SVG: ${title}`}),
    );
    this.element = html(
      'figure',
      {'aria-label': title},
      html('figcaption', {}, html('h4', {}, title), ...controls, tools),
      this.area,
      caption !== undefined && note(caption),
    );
    // Drawing changes the height, which an observer must not do to what it observes.
    const ruler = this.element.appendChild(html('div'));
    new ResizeObserver(() => {
      if (ruler.clientWidth === 0 || ruler.clientWidth === this.width) return;
      this.width = ruler.clientWidth;
      this.redraw();
    }).observe(ruler);
  }

  /** Keeps the zoom. */
  update(changes: Partial<Drawing>): void {
    this.options = {...this.options, ...changes};
    this.redraw();
  }

  private redraw(): void {
    if (this.width === 0) return;
    const {root, y} = this.options;
    this.rootSwitch.setAttribute('aria-pressed', String(root?.on));
    this.drawn = draw(
      {...this.options, y: root?.on ? {...y, transform: 'sqrt'} : y},
      {x: this.link.x, y: this.yZoom},
      this.width,
    );
    this.tip.hidden = true;
    this.area.replaceChildren(this.drawn.picture, this.tip);
  }

  private zoom({x, y}: View): void {
    const tooNarrow = (range?: Range): boolean => !!range && !(range[1] - range[0] > 1e-9 * Math.abs(range[1]));
    if (tooNarrow(x) || tooNarrow(y)) return;
    const [low, high] = wholeX(this.options);
    const span = x ? x[1] - x[0] : Infinity;
    const from = Math.min(high - span, Math.max(low, x?.[0] ?? low));
    this.link.x = span < 0.999 * (high - low) ? [from, from + span] : undefined;
    this.yZoom = y;
    for (const plot of this.link.plots) plot.redraw();
  }

  /** Returns whether the key means anything. */
  private act(key: string): boolean {
    if (!this.drawn) return false;
    const {root} = this.options;
    if (key === 'r' && root) {
      root.on = !root.on;
      for (const plot of this.link.plots) plot.redraw();
      return true;
    }
    const {x, y, left, right, top, bottom} = this.drawn.frame;
    const across = (from: number, to: number): View => ({
      x: x.between(left + from * (right - left), left + to * (right - left)),
      y: this.yZoom,
    });
    const base = y.holds(0) ? y.at(0) : bottom;
    const stretch = (by: number): View => ({
      x: this.link.x,
      y: y.between(base + by * (top - base), base + by * (bottom - base)),
    });
    const view = new Map([
      ['+', across(0.25, 0.75)],
      ['=', across(0.25, 0.75)],
      ['-', across(-0.5, 1.5)],
      ['ArrowLeft', across(-0.25, 0.75)],
      ['ArrowRight', across(0.25, 1.25)],
      ['ArrowUp', stretch(0.5)],
      ['ArrowDown', stretch(2)],
      ['0', {}],
    ]).get(key);
    if (view) this.zoom(view);
    return view !== undefined;
  }

  private placeOf(event: PointerEvent, {left, right, top, bottom}: Frame): Place {
    const corner = this.area.getBoundingClientRect();
    return [
      Math.min(right, Math.max(left, event.clientX - corner.left)),
      Math.min(bottom, Math.max(top, event.clientY - corner.top)),
    ];
  }

  private hitAt([x, y]: Place, frame: Frame): Hit | undefined {
    const hits = this.options.marks.flatMap((mark) => mark.hit?.(frame, x, y) ?? []);
    // What can be chosen goes before the lines around it.
    const rank = (hit: Hit): number => hit.pixelsAway - (hit.pick ? 8 : 0);
    return hits.filter((hit) => hit.pixelsAway < 15).sort((a, b) => rank(a) - rank(b))[0];
  }

  /** The corners of what a drag covers. One that keeps level leaves the height to the marks. */
  private dragged(from: Place, to: Place, frame: Frame): {corners: [Place, Place]; level: boolean} {
    const level = Math.abs(to[1] - from[1]) < 25;
    const first: Place = [Math.min(from[0], to[0]), level ? frame.top : Math.min(from[1], to[1])];
    return {corners: [first, [Math.max(from[0], to[0]), level ? frame.bottom : Math.max(from[1], to[1])]], level};
  }

  private onPress(event: PointerEvent): void {
    if (!this.drawn || event.button !== 0) return;
    this.dragStart = this.placeOf(event, this.drawn.frame);
    this.area.setPointerCapture(event.pointerId);
  }

  private onMove(event: PointerEvent): void {
    if (!this.drawn) return;
    const {frame, picture} = this.drawn;
    const place = this.placeOf(event, frame);
    const hit = this.dragStart ? undefined : this.hitAt(place, frame);
    this.tip.hidden = !hit;
    this.tip.textContent = hit?.text ?? '';
    this.tip.style.left = `${Math.max(0, Math.min(place[0] + 12, this.width - this.tip.offsetWidth))}px`;
    this.tip.style.top = `${place[1] + 16}px`;
    this.area.classList.toggle('pickable', hit?.pick !== undefined);
    if (!this.dragStart) return;
    const [[x, y], [right, bottom]] = this.dragged(this.dragStart, place, frame).corners;
    for (const [name, value] of Object.entries({x, y, width: right - x, height: bottom - y})) {
      this.box.setAttribute(name, String(value));
    }
    picture.append(this.box);
  }

  private onRelease(event: PointerEvent): void {
    const start = this.dragStart;
    this.onLeave();
    if (!this.drawn || !start) return;
    const {frame} = this.drawn;
    const place = this.placeOf(event, frame);
    const {
      corners: [first, last],
      level,
    } = this.dragged(start, place, frame);
    if (last[0] - first[0] < 5) {
      this.hitAt(place, frame)?.pick?.();
    } else {
      this.zoom({x: frame.x.between(first[0], last[0]), y: level ? undefined : frame.y.between(first[1], last[1])});
    }
  }

  private onLeave(): void {
    this.dragStart = undefined;
    this.tip.hidden = true;
    this.box.remove();
  }

  private download(): void {
    if (!this.drawn) return;
    const {picture} = this.drawn;
    const {width} = this;
    const caption = this.options.caption?.match(new RegExp(`\\S.{0,${Math.floor(width / 6)}}(?=\\s|$)`, 'g')) ?? [];
    const below = picture.height.baseVal.value + 26;
    const height = below + 15 * caption.length + 4;
    const page = svg(
      'svg',
      {width, height, viewBox: `0 0 ${width} ${height}`, 'font-family': FONT},
      svg('rect', {width, height, fill: '#fff'}),
      svg('g', {'font-size': 13, 'font-weight': 'bold'}, text(8, 17, this.options.title, 'start')),
      svg('g', {transform: 'translate(0 26)'}, picture.cloneNode(true)),
      svg('g', {'font-size': 11}, ...caption.map((line, i) => text(8, below + 15 * (i + 1), line, 'start'))),
    );
    const name = this.options.title.replace(/[^\p{L}\p{N}]+/gu, '-').replace(/-$/, '');
    save(new Blob([new XMLSerializer().serializeToString(page)], {type: 'image/svg+xml'}), `${name.slice(0, 80)}.svg`);
  }
}

export function plot(options: PlotOptions): HTMLElement {
  return new Plot(options).element;
}

/** Plots side by side, as many as fit. */
export function plotRow(...plots: Child[]): HTMLElement {
  return html('div', {class: 'plot-row'}, ...plots);
}
