import { listFiles } from '../../code/file-list';
import type { Parts } from '../../parts';
import { unique } from '../../support/collections';
import { foldersAround } from '../../support/recorded-path';
import { fold } from '../../text/words';
import { isClosed } from '../note';

export interface Suggestion {
  type: 'note' | 'file' | 'folder' | 'symbol';
  /** What goes between the brackets. */
  target: string;
  /** A note's title. */
  detail?: string;
}

const MAX_SUGGESTIONS = 50;

/** What a link that is being typed may be meant to name, the likeliest first. */
export async function suggestTargets(
  parts: Pick<Parts, 'workspace' | 'files' | 'notebook'>,
  typed: string,
): Promise<Suggestion[]> {
  const [, path, name] = /^(.+)#([^#/]*)$/.exec(typed) ?? [];
  const file = path === undefined ? undefined : parts.files.find(path);
  if (file) {
    const names = unique((await file.symbols()).map(({ qualifiedName }) => qualifiedName));
    const matching = names.filter((each) => fold(each).includes(fold(name ?? '')));
    return matching.slice(0, MAX_SUGGESTIONS).map((each) => ({ type: 'symbol', target: `${file.path}#${each}` }));
  }
  const paths = await listFiles(parts.workspace);
  const folders = unique(paths.flatMap(foldersAround));
  const notes = [...(await parts.notebook.ledger()).accounts.values()].filter((account) => !isClosed(account));
  const all = [
    ...notes.map(({ note }): Suggestion => ({ type: 'note', target: note.id, detail: note.title })),
    ...paths.map((target): Suggestion => ({ type: 'file', target })),
    ...folders.map((target): Suggestion => ({ type: 'folder', target })),
  ];
  const words = fold(typed).split(/\s+/);
  const [first = ''] = words;
  const rankOf = ({ target, detail }: Suggestion): number =>
    (`/${fold(detail ?? target)}`.includes(`/${first}`) ? 0 : 1000) + (detail ?? target).length;
  return all
    .filter(({ target, detail = '' }) => words.every((word) => fold(`${target} ${detail}`).includes(word)))
    .map((suggestion) => ({ suggestion, rank: rankOf(suggestion) }))
    .sort((a, b) => a.rank - b.rank)
    .slice(0, MAX_SUGGESTIONS)
    .map(({ suggestion }) => suggestion);
}
