import type { FoundHit, SearchPage } from '../protocol';
import { element, linkButton, type Child } from '../shared/dom';
import { post } from '../shared/editor';

const KINDS: Record<FoundHit['kind'], string> = {
  note: 'Note',
  turn: 'Conversation',
  symbol: 'Symbol',
  commit: 'Commit',
};

export const keyOf = ({ root, id }: Pick<FoundHit, 'root' | 'id'>): string => `${root} ${id}`;
export const open = ({ id, root }: FoundHit, turn?: number): void => post<SearchPage>({ type: 'open', id, root, turn });

function highlighted({ snippet, highlights }: FoundHit): Child[] {
  const parts = highlights.flatMap(([start, end], at) => [
    snippet.slice(highlights[at - 1]?.[1] ?? 0, start),
    element('mark', '', snippet.slice(start, end)),
  ]);
  return [...parts, snippet.slice(highlights.at(-1)?.[1] ?? 0)];
}

/** A session's hits stand together, where its best one would. */
function grouped(hits: readonly FoundHit[]): FoundHit[][] {
  const groups = new Map<string, FoundHit[]>();
  for (const hit of hits) {
    const key = keyOf({ root: hit.root, id: hit.session ?? hit.id });
    groups.set(key, [...(groups.get(key) ?? []), hit]);
  }
  return [...groups.values()];
}

export interface ResultsListener {
  select(hit: FoundHit | undefined): void;
  narrowTo(session: { id: string; title: string }): void;
  leave(): void;
  /** Without room for a preview, a click opens a hit at once. */
  hasPreview(): boolean;
}

/** The list is one stop for Tab; the arrow keys move within it, and out of its top. */
export class Results {
  readonly view = Object.assign(element('ol', 'results'), { ariaLabel: 'Results' });
  selected?: FoundHit;
  private rows = new Map<FoundHit, HTMLElement>();

  constructor(private readonly listener: ResultsListener) {
    this.view.addEventListener('keydown', (event) => {
      const stops = this.stops();
      const at = stops.findIndex((row) => row === document.activeElement);
      const wanted = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: stops.length - 1, Escape: -1 }[event.key];
      if (wanted === undefined) return;
      event.preventDefault();
      if (wanted < 0) listener.leave();
      else stops[wanted]?.focus();
    });
  }

  focus(): void {
    if (this.selected) this.rows.get(this.selected)?.focus();
  }

  /** `wanted` is the key of the hit to select, if it is there. */
  show(hits: readonly FoundHit[], wanted: string | undefined): void {
    const hadFocus = this.view.contains(document.activeElement);
    this.rows = new Map();
    this.view.replaceChildren(...grouped(hits).map((group) => this.groupView(group)));
    this.select(hits.find((hit) => keyOf(hit) === wanted) ?? hits[0]);
    if (hadFocus) this.focus();
  }

  private select(hit: FoundHit | undefined): void {
    this.selected = hit;
    for (const [own, row] of this.rows)
      Object.assign(row, { ariaCurrent: String(own === hit), tabIndex: own === hit ? 0 : -1 });
    this.listener.select(hit);
  }

  private groupView(group: readonly FoundHit[]): HTMLElement {
    const { session, title = '', matchesInSession = 0 } = group[0] ?? {};
    const more =
      session !== undefined &&
      matchesInSession > group.length &&
      linkButton(`${matchesInSession - group.length} more in this session`, () =>
        this.listener.narrowTo({ id: session, title }),
      );
    if (more) Object.assign(more, { className: 'link more', tabIndex: -1 });
    return element('li', '', ...group.map((hit, at) => this.rowOf(hit, at === 0)), more);
  }

  private rowOf(hit: FoundHit, isFirst: boolean): HTMLElement {
    const isTitleOnly = hit.snippet === hit.title;
    const title = element('span', 'title', ...(isTitleOnly ? highlighted(hit) : [hit.title]));
    const row = element(
      'button',
      `hit ${hit.kind}${isFirst ? '' : ' further'}`,
      isFirst && element('span', 'heading', title, element('span', 'kind', KINDS[hit.kind])),
      !(isFirst && isTitleOnly) && element('span', 'snippet', ...highlighted(hit)),
      element('span', 'quiet', hit.origin),
    );
    row.addEventListener('focus', () => this.selected !== hit && this.select(hit));
    // A click that the keyboard made counts 0, and a double click 2.
    row.addEventListener('click', ({ detail }) => (detail !== 1 || !this.listener.hasPreview()) && open(hit));
    this.rows.set(hit, row);
    return row;
  }

  private stops(): HTMLElement[] {
    return [...this.view.querySelectorAll<HTMLElement>('.hit, .more')];
  }
}
