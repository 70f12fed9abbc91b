import { plural } from '../../src/core/text/excerpt';
import type { SearchPage, SearchScene } from '../protocol';
import { element } from '../shared/dom';
import { keepState, keptState, listen, post } from '../shared/editor';
import { Chart } from './chart';
import { Filters, type FilterState } from './filters';
import { PreviewPane } from './preview';
import { keyOf, open, Results } from './results';
import './search.css';
import { emptyView, failureView, invitation, workUnderWay } from './states';
import { textField } from './toolkit';

interface PageState {
  query: string;
  filters: FilterState;
  selected?: string;
}

const kept = keptState() as PageState | undefined;
const query = Object.assign(textField('query', 'Search', 'Search notes, conversations, symbols and commits'), {
  value: kept?.query ?? '',
});
const filters = new Filters(kept?.filters, searchAnew);
const chart = new Chart((range) => filters.setDates(range));
const preview = new PreviewPane();
const status = Object.assign(element('span', 'status'), { role: 'status' });
const underWay = element('span', 'under-way');
const notice = element('div', '');
const results = new Results({
  select(hit) {
    selected = hit && keyOf(hit);
    keep();
    if (hit) post<SearchPage>({ type: 'preview', id: hit.id, root: hit.root });
    else preview.clear();
  },
  narrowTo: (session) => filters.setSession(session),
  leave: () => query.focus(),
  hasPreview: () => preview.isVisible,
});
const list = element('div', 'list', results.view);
const panes = element('div', 'panes', list, preview.view);
let selected = kept?.selected;
let scene: SearchScene | undefined;

// One search at a time: what changes meanwhile is searched for next.
let state: 'idle' | 'searching' | 'outdated' = 'idle';

function keep(): void {
  keepState({ query: query.value, filters: filters.state, selected } satisfies PageState);
}

function search(): void {
  if (state !== 'idle') {
    state = 'outdated';
    return;
  }
  state = 'searching';
  post<SearchPage>({ type: 'search', request: { query: query.value, ...filters.request } });
}

function searchAnew(): void {
  selected = undefined;
  list.scrollTop = 0;
  keep();
  if (scene) search();
}

function finish(summary: string, instead?: HTMLElement): void {
  const wasOutdated = state === 'outdated';
  state = 'idle';
  status.textContent = summary;
  notice.replaceChildren(...(instead ? [instead] : []));
  panes.hidden = instead !== undefined;
  if (!wasOutdated) return;
  selected = undefined;
  search();
}

function showResults(
  { results: hits, activity = [], isLimited, mode, caveat }: Extract<SearchPage['toPage'], { type: 'results' }>,
  now: SearchScene,
): void {
  const typed = query.value.trim();
  chart.show(activity, filters.request);
  results.show(hits, selected);
  const count = `${isLimited ? (typed ? 'The best ' : 'The latest ') : ''}${plural(hits.length, 'result')}`;
  const summary = [count + (mode === 'hybrid' && typed ? ', by words and meaning' : ''), caveat]
    .filter(Boolean)
    .join('. ');
  if (hits.length > 0) finish(typed || filters.areSet ? summary : invitation(now));
  else finish(caveat ?? '', emptyView(now, typed, filters.areSet ? () => filters.reset() : undefined));
}

query.addEventListener('input', searchAnew);
query.addEventListener('keydown', (event) => {
  if (event.key === 'Enter' && !event.isComposing && results.selected) open(results.selected);
  if (event.key !== 'ArrowDown') return;
  event.preventDefault();
  results.focus();
});

document.body.append(
  element('header', '', element('h1', 'unseen', 'Search'), query, filters.view, chart.view),
  element('main', '', element('p', 'summary quiet', status, underWay), notice, panes),
);

listen<SearchPage>((message) => {
  switch (message.type) {
    case 'scene': {
      const isSettled = (each?: SearchScene): string =>
        String([each?.importing, each?.embedding].map((share) => share === undefined));
      const hasChanged = message.hasChanged || isSettled(scene) !== isSettled(message.scene);
      filters.adopt((scene = message.scene));
      underWay.textContent = workUnderWay(scene);
      if (hasChanged) search();
      break;
    }
    case 'focus':
      query.focus();
      if (!message.query) break;
      query.value = message.query;
      searchAnew();
      break;
    case 'results':
      if (scene) showResults(message, scene);
      break;
    case 'preview':
      if (results.selected && keyOf(message) === keyOf(results.selected))
        preview.show(results.selected, message.preview);
      break;
    case 'failed':
      results.show([], undefined);
      chart.show([], {});
      finish('', failureView(message.message, search));
  }
});
