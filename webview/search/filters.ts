import type { HitKind, SearchRequest } from '../../src/core/search/request';
import { DAY_MS } from '../../src/core/text/dates';
import { clip } from '../../src/core/text/excerpt';
import type { SearchScene } from '../protocol';
import { element, linkButton } from '../shared/dom';
import { button, checkbox, dropdown, setOptions, textField, type Field } from './toolkit';

const CUSTOM = 'custom';

export interface FilterState {
  /** By the fields' ids. */
  values: Record<string, string>;
  /** Only the switches that the user has touched. */
  switches: Record<string, boolean>;
  session?: { id: string; title: string };
  showsMore: boolean;
}

function dateField(id: string, label: string): HTMLInputElement {
  return Object.assign(element('input', ''), { id, type: 'date', ariaLabel: label });
}

const timeOf = ({ value }: Field, clock: string): number | undefined =>
  value ? new Date(`${value}T${clock}`).getTime() : undefined;

/** The local day, as a date field spells it. */
const dateOf = (time: number): string =>
  new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 10);

export class Filters {
  private readonly kind = dropdown('kind', 'Kind');
  private readonly agent = dropdown('agent', 'Agent');
  private readonly period = dropdown('period', 'Date');
  private readonly since = dateField('since', 'From');
  private readonly until = dateField('until', 'To');
  private readonly file = textField('file', 'File', 'File or folder');
  private readonly tag = textField('tag', 'Tag', 'Tag of a note');
  private readonly branch = textField('branch', 'Branch', 'Branch');
  private readonly recency = checkbox('recency', 'Prefer recent');
  private readonly everywhere = checkbox('allWorkspaces', 'All workspaces');
  private readonly meaning = checkbox('meaning', 'By meaning');
  private readonly dates = element('span', 'dates', this.since, '–', this.until);
  private readonly chip = linkButton('', () => this.setSession(undefined));
  private readonly clear = button('Clear filters', () => this.reset());
  private readonly toggle = linkButton('More', () => this.change({ showsMore: !this.kept.showsMore }));
  private readonly more = element('div', 'filters', this.tag, this.branch, this.recency, this.everywhere, this.meaning);
  readonly view = element(
    'div',
    '',
    element(
      'div',
      'filters',
      this.kind,
      this.agent,
      this.period,
      this.dates,
      this.file,
      this.chip,
      this.clear,
      this.toggle,
    ),
    this.more,
  );
  private kept: FilterState = { values: {}, switches: {}, showsMore: false };
  private agents = '';

  constructor(
    kept: FilterState | undefined,
    private readonly onChange: () => void,
  ) {
    setOptions(
      this.kind,
      [
        ['', 'Everything'],
        ['turn', 'Conversations'],
        ['note', 'Notes'],
        ['symbol', 'Symbols'],
        ['commit', 'Commits'],
      ],
      kept?.values.kind,
    );
    setOptions(
      this.period,
      [
        ['', 'Any time'],
        ['1', 'Past 24 hours'],
        ['7', 'Past week'],
        ['30', 'Past month'],
        ['365', 'Past year'],
        [CUSTOM, 'Between dates…'],
      ],
      kept?.values.period,
    );
    this.kept = { ...this.kept, ...kept };
    this.chip.classList.add('chip');
    for (const field of this.fields()) {
      if (field.childElementCount === 0) field.value = this.valueOf(field);
      const read = (): void => this.change({ values: { ...this.kept.values, [field.id]: field.value } });
      for (const event of ['input', 'change']) field.addEventListener(event, read);
    }
    this.draw();
  }

  get state(): FilterState {
    return this.kept;
  }

  get areSet(): boolean {
    return this.kept.session !== undefined || this.fields().some((field) => this.valueOf(field));
  }

  get request(): Omit<SearchRequest, 'query'> {
    const text = (field: Field): string | undefined => this.valueOf(field).trim() || undefined;
    const days = Number(this.valueOf(this.period));
    const dates = this.dates.hidden
      ? { since: days > 0 ? Date.now() - days * DAY_MS : undefined }
      : { since: timeOf(this.since, '00:00'), until: timeOf(this.until, '23:59:59.999') };
    return {
      kind: text(this.kind) as HitKind | undefined,
      ...{ agent: text(this.agent), file: text(this.file), tag: text(this.tag), branch: text(this.branch) },
      session: this.kept.session?.id,
      ...{ recency: this.recency.checked, allWorkspaces: this.everywhere.checked },
      mode: this.meaning.checked ? undefined : 'keyword',
      ...dates,
    };
  }

  adopt({ agents, defaults, isSemantic }: SearchScene): void {
    if (JSON.stringify(agents) !== this.agents)
      setOptions(
        this.agent,
        [['', 'All agents'], ...agents.map(({ id, name }) => [id, name] as const)],
        this.valueOf(this.agent),
      );
    this.agents = JSON.stringify(agents);
    this.meaning.hidden = !isSemantic;
    for (const [box, usual] of [
      [this.recency, defaults.recency],
      [this.everywhere, defaults.allWorkspaces],
      [this.meaning, true],
    ] as const) {
      box.onchange = null;
      box.checked = this.kept.switches[box.id] ?? usual;
      box.onchange = () => this.change({ switches: { ...this.kept.switches, [box.id]: box.checked } });
    }
  }

  /** Undefined for any time. */
  setDates(range: { since: number; until: number } | undefined): void {
    const [since = '', until = ''] = range ? [range.since, range.until].map(dateOf) : [];
    this.fill({ ...this.kept.values, period: range ? CUSTOM : '', since, until });
  }

  setSession(session: FilterState['session']): void {
    this.change({ session });
  }

  reset(): void {
    this.kept = { ...this.kept, session: undefined };
    this.fill({});
    this.file.focus();
  }

  private fill(values: FilterState['values']): void {
    for (const field of this.fields()) field.value = values[field.id] ?? '';
    this.change({ values });
  }

  private valueOf({ id }: Field): string {
    return this.kept.values[id] ?? '';
  }

  private fields(): Field[] {
    return [this.kind, this.agent, this.period, this.since, this.until, this.file, this.tag, this.branch];
  }

  private change(changes: Partial<FilterState>): void {
    this.kept = { ...this.kept, ...changes };
    this.draw();
    this.onChange();
  }

  private draw(): void {
    const { session, showsMore } = this.kept;
    this.dates.hidden = this.valueOf(this.period) !== CUSTOM;
    this.clear.hidden = !this.areSet;
    this.more.hidden = !showsMore;
    Object.assign(this.toggle, { textContent: showsMore ? 'Less' : 'More', ariaExpanded: String(showsMore) });
    Object.assign(this.chip, {
      hidden: !session,
      textContent: `In “${clip(session?.title ?? '', 30)}” ✕`,
      title: 'Search all sessions again',
    });
  }
}
