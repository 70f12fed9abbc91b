import { percent, plural } from '../../src/core/text/excerpt';
import type { SearchPage, SearchPageCommand, SearchScene } from '../protocol';
import { actionButton, element, type Child } from '../shared/dom';
import { post } from '../shared/editor';

/** What the page says when it has no hits to show, or not all of them yet. */

const command = (label: string, name: SearchPageCommand, isPrimary = false): HTMLElement =>
  actionButton(label, () => post<SearchPage>({ type: 'run', command: name }), isPrimary);

function notice(heading: string, text: string, ...actions: Child[]): HTMLElement {
  return element(
    'div',
    'notice',
    element('h2', '', heading),
    element('p', '', text),
    element('div', 'actions', ...actions),
  );
}

export function workUnderWay({ importing, embedding, failure }: SearchScene): string {
  if (importing !== undefined) return `Reading transcripts: ${percent(importing)}`;
  if (failure !== undefined) return `New transcripts could not be read: ${failure}`;
  return embedding === undefined ? '' : `Embedding, newest first: ${percent(embedding)}`;
}

export function invitation({ sessions, notes }: SearchScene): string {
  const held = `of ${plural(sessions, 'session')} and ${plural(notes, 'note')}`;
  return `The latest ${sessions + notes > 0 ? held : 'work'}. Type words, an "exact phrase" or -excluded.`;
}

export function failureView(message: string, retry: () => void): HTMLElement {
  return notice(
    'The search failed',
    message,
    actionButton('Try again', retry, true),
    command('Rebuild the index', 'reindex'),
  );
}

export function emptyView(scene: SearchScene, query: string, clearFilters: (() => void) | undefined): HTMLElement {
  if (scene.folders === 0)
    return notice('No folder is open', 'Backstory searches the history of the folders in this window.');
  if (scene.importing !== undefined)
    return notice('Reading your agents’ transcripts…', 'Results appear here as they come in.');
  const byMeaning = !scene.isSemantic && query !== '' && command('Search by meaning too…', 'semantic.enable');
  if (clearFilters)
    return notice(
      'Nothing was found with these filters.',
      'A filter also hides the kinds that it cannot apply to.',
      actionButton('Search without them', clearFilters, true),
    );
  if (scene.sessions + scene.notes > 0)
    return notice('Nothing was found.', 'Try fewer words, other words, or no quotation marks.', byMeaning);
  return notice(
    'There is no history here yet',
    'Sessions with coding agents appear by themselves, and so do the decisions that you record.',
    command('Import transcripts…', 'import', true),
    command('Show where Backstory looked', 'doctor'),
  );
}
