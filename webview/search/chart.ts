import type { Activity, Filters } from '../../src/core/search/request';
import { DAY_MS, dayOf } from '../../src/core/text/dates';
import { plural } from '../../src/core/text/excerpt';
import { element } from '../shared/dom';

interface Bar {
  since: number;
  until: number;
  count: number;
}

const BARS = { least: 14, most: 130 };

/** A bar is a day, or as many whole weeks as it takes. The last one ends with the last day. */
function barsOf(activity: Activity): Bar[] {
  const [first, last] = [activity[0]?.[0], activity.at(-1)?.[0]];
  if (first === undefined || last === undefined) return [];
  const days = Math.max(BARS.least, Math.round((last - first) / DAY_MS) + 1);
  const step = days <= BARS.most ? 1 : 7 * Math.ceil(days / 7 / BARS.most);
  const count = Math.ceil(days / step);
  const startOf = (bar: number): number => new Date(last).setDate(new Date(last).getDate() + 1 - (count - bar) * step);
  return Array.from({ length: count }, (_, at) => {
    const [since, until] = [startOf(at), startOf(at + 1) - 1];
    return {
      since,
      until,
      count: activity.reduce((sum, [day, own]) => sum + (since <= day && day <= until ? own : 0), 0),
    };
  });
}

function labelOf({ since, until, count }: Bar): string {
  return `${[...new Set([since, until].map(dayOf))].join(' – ')}: ${plural(count, 'hit')}`;
}

/** When the matches happened. A click picks a bar's days; a drag, or Shift, picks a range; a second click lets go. */
export class Chart {
  private readonly strip = Object.assign(element('div', 'bars'), {
    role: 'toolbar',
    ariaLabel: 'Activity: choose days',
  });
  private readonly axis = element('div', 'axis quiet');
  readonly view = element('div', 'chart', this.strip, this.axis);
  private bars: Bar[] = [];
  private picked: boolean[] = [];
  private anchor?: number;
  private pressed?: number;

  constructor(private readonly onPick: (range: Omit<Bar, 'count'> | undefined) => void) {
    this.view.hidden = true;
    const barAt = ({ target }: Event): number => this.buttons().findIndex((bar) => bar.contains(target as Node));
    this.strip.addEventListener('pointerdown', (event) => (this.pressed = barAt(event)));
    this.strip.addEventListener('pointerover', (event) => {
      if (event.buttons === 1 && this.pressed !== undefined) this.mark(this.between(this.pressed, barAt(event)));
    });
    this.strip.addEventListener('pointerup', (event) => {
      if (this.pressed !== undefined && this.pressed !== barAt(event)) this.pick(this.pressed, barAt(event));
    });
    this.strip.addEventListener('pointerleave', () => {
      this.pressed = undefined;
      this.mark(this.picked);
    });
    this.strip.addEventListener('click', (event) => {
      const at = barAt(event);
      const isOnlyPick = this.picked[at] && this.picked.filter(Boolean).length === 1;
      if (isOnlyPick) this.onPick(undefined);
      else if (at >= 0) this.pick(event.shiftKey ? (this.anchor ?? at) : at, at);
    });
    this.strip.addEventListener('keydown', (event) => {
      const at = barAt(event);
      const wanted = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: this.bars.length - 1 }[event.key];
      if (wanted !== undefined) this.buttons()[wanted]?.focus();
    });
  }

  show(activity: Activity, { since, until }: Filters): void {
    const focused = this.buttons().findIndex((bar) => bar === document.activeElement);
    this.bars = barsOf(activity);
    this.view.hidden = this.bars.length === 0;
    const most = Math.max(1, ...this.bars.map(({ count }) => count));
    this.strip.replaceChildren(
      ...this.bars.map((bar, at) => {
        const fill = element('span', 'fill');
        // The root keeps a quiet day visible beside a busy one.
        fill.style.height = `${Math.sqrt(bar.count / most) * 100}%`;
        const tabIndex = at === this.bars.length - 1 ? 0 : -1;
        return Object.assign(element('button', 'bar', fill), {
          title: labelOf(bar),
          ariaLabel: labelOf(bar),
          tabIndex,
        });
      }),
    );
    this.axis.replaceChildren(
      ...[this.bars[0]?.since, this.bars.at(-1)?.until].map((time = 0) => element('span', '', dayOf(time))),
    );
    const isNarrowed = since !== undefined || until !== undefined;
    this.picked = this.bars.map(
      (bar) => isNarrowed && bar.until >= (since ?? -Infinity) && bar.since <= (until ?? Infinity),
    );
    this.strip.classList.toggle('narrowed', isNarrowed);
    this.mark(this.picked);
    this.buttons()[focused]?.focus();
  }

  private between(one: number, other: number): boolean[] {
    return this.bars.map((_, at) => Math.min(one, other) <= at && at <= Math.max(one, other));
  }

  private pick(from: number, to: number): void {
    const [first, last] = [this.bars[Math.min(from, to)], this.bars[Math.max(from, to)]];
    this.anchor = from;
    if (first && last) this.onPick({ since: first.since, until: last.until });
  }

  private mark(picked: readonly boolean[]): void {
    this.buttons().forEach((bar, at) => (bar.ariaPressed = String(picked[at] ?? false)));
  }

  private buttons(): HTMLElement[] {
    return [...this.strip.querySelectorAll<HTMLElement>('.bar')];
  }
}
