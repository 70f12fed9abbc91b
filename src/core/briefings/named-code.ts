import { isInForce } from '../notes/note';
import type { PlacedNote } from '../notes/placed-note';
import type { Parts } from '../parts';
import { isIdentifier } from '../quoting/focus';
import type { Hit } from '../search/request';
import { statOf } from '../support/files';
import { mapPaced } from '../support/pacing';
import { covers, notesAround } from './before-edit';
import { placeAll } from './note-entries';

/** A file or a folder, or a symbol in a file. */
export interface NamedCode {
  path: string;
  symbol?: string;
}

const MAX_NAMES = 40;
const MAX_PLACES = 8;

/** The words of a query that may be code: those that look like it, or a word that stands alone. */
export function namesIn(query: string): string[] {
  const words = query.split(/[\s,;"'，。、]+/).filter(Boolean);
  return words
    .filter((word) => words.length === 1 || isIdentifier(word) || /[`/\\#]|\w\.\w|\(\)/.test(word))
    .map((word) => word.replace(/^[`(@]+|(?::\d+(?:-\d+)?)?[`().:?!]*$/g, '').replaceAll('\\', '/'))
    .filter((name) => name && name.length <= 500)
    .slice(0, MAX_NAMES);
}

const isCalled = (symbol: string | undefined, name: string): boolean => `.${symbol ?? ''}`.endsWith(`.${name}`);

/** The code that some names stand for, as the disk, the notes and the symbols that agents wrote know it. */
export async function codeNamed(parts: Parts, names: readonly string[], symbols: readonly Hit[]): Promise<NamedCode[]> {
  const attachments = [...(await parts.notebook.ledger()).accounts.values()].map(({ attachment }) => attachment);
  const known = [...attachments, ...symbols.map(({ path, title }) => ({ path, symbol: title }))];
  const places = names.flatMap((name): NamedCode[] => {
    const [, file = name, symbol] = /^(.+)#([^/]+)$/.exec(name) ?? [];
    const inside = parts.workspace.pathInside(file);
    if (inside && statOf(parts.workspace.absolutePath(inside))) return [{ path: inside, symbol }];
    return known.flatMap(({ path, symbol: own }) => {
      if (path === undefined) return [];
      return `/${path}`.endsWith(`/${file}`) ? [{ path, symbol }] : isCalled(own, name) ? [{ path, symbol: name }] : [];
    });
  });
  return [...new Map(places.map((place) => [`${place.path}#${place.symbol ?? ''}`, place])).values()].slice(
    0,
    MAX_PLACES,
  );
}

/** The notes in force on that code, in it and around it. */
export async function notesOnCode(parts: Parts, places: readonly NamedCode[]): Promise<PlacedNote[]> {
  const accounts = [...(await parts.notebook.ledger()).accounts.values()].filter(isInForce);
  const found = await mapPaced(places, async ({ path, symbol }) => {
    const around = await notesAround(parts, path);
    if (symbol !== undefined)
      return around.filter((note) => note.symbol === undefined || isCalled(note.symbol, symbol));
    const below = accounts.filter(({ attachment }) => attachment.path !== path && covers(path, attachment.path ?? ''));
    return [...around, ...(await placeAll(parts, below))];
  });
  const byId = new Map(found.flat().map((note) => [note.id, note]));
  return [...byId.values()];
}
