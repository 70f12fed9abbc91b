import { posix } from 'node:path';
import { fileAt } from '../../code/history/committed';
import { symbolAround } from '../../code/symbols';
import { linesAddedBy, touchesOf, type Touch } from '../../git/touched-files';
import type { Parts } from '../../parts';
import { countShared, groupBy, maxBy, sumOf, unique } from '../../support/collections';
import { topicsOf } from '../../text/words';
import type { Draft, Spot } from './draft';
import type { ForeignPaths } from './foreign-paths';

/** A note about a piece of work names no code. It goes on the code that was the heart of the work, if any was. */

export interface Work {
  spot?: Spot;
  /** The files of the work that are still here, the most changed first. */
  files: string[];
}

type Needs = Pick<Parts, 'workspace' | 'files'> & { paths: ForeignPaths };

/** Of the lines that the work added to source files. */
const MAIN_FILE_SHARE = 0.5;
/** Of the words of a commit's subject or a note's title, whichever has fewer. */
const SAME_TOPIC = 0.4;
const TEST = /(?:^|\/)_*(?:tests?|specs?|testdata|fixtures)_*\/|[._-](?:test|spec)s?\.\w+$|(?:^|\/)test_|Tests?\.\w+$/;
const NOT_CODE = /\.(?:mdx?|rst|txt|adoc|jsonl?|ya?ml|toml|ini|xml|csv|tsv|svg|snap|golden|mod)$|(?:^|\/)\.?[^./]+$/i;
const BOOKKEEPING = /(?:^|\/)\.(?:timbers|lore|binote|backstory|beads)\/|(?:^|\/)(?:[\w-]+[.-]lock(?:\.\w+)?|go\.sum)$/;

/** The source files, if there are any. */
function foremostOf(files: readonly string[]): readonly string[] {
  const code = files.filter((path) => !NOT_CODE.test(path) && !TEST.test(path));
  return code.length > 0 ? code : files;
}

/** A ledger's entry sweeps up every commit since the last entry. Only those that it speaks of are its work. */
function touchesSpokenOf({ title, why = '', how = '' }: Draft, touches: readonly Touch[]): Touch[] {
  const [topics, allTopics] = [topicsOf(title), topicsOf(`${title} ${why} ${how}`)];
  const commits = [...groupBy(touches, ({ commit }) => commit).values()];
  const byMessage = commits.filter(([first]) => {
    const own = topicsOf(first?.subject.replace(/^\w+(?:\((.*?)\))?!?:/, '$1') ?? '');
    return countShared(own, topics) >= Math.max(1, SAME_TOPIC * Math.min(own.size, topics.size));
  });
  if (byMessage.length > 0) return byMessage.flat();
  const isNamed = ({ path }: Touch): boolean => {
    const own = topicsOf(posix.parse(path).name);
    return own.size > 0 && countShared(own, allTopics) === own.size;
  };
  return touches.filter((touch) => touches.length === 1 || isNamed(touch));
}

export async function workOf(draft: Draft, needs: Needs): Promise<Work> {
  const { commits = [], files: named = [], isOnlyMentioned } = draft.work ?? {};
  const { paths, workspace } = needs;
  const touches = (await touchesOf(workspace.git, commits)).filter(({ path }) => !BOOKKEEPING.test(path));
  const own = touchesSpokenOf(draft, touches);
  if (own.length > 0) return workOfCommits(own, needs);
  const given = unique(named.flatMap((path) => paths.relative(path, draft.base) || []));
  const files = given.filter((path) => paths.exists(path));
  const candidates = isOnlyMentioned ? given : foremostOf(given);
  const titled = candidates.filter((path) => draft.title.includes(posix.basename(path)));
  const [path] = [candidates, titled].find(({ length }) => length === 1) ?? [];
  if (path === undefined || (isOnlyMentioned && !files.includes(path))) return { files };
  return { files, spot: { path, symbol: await symbolNamedIn(draft.title, path, needs), unsure: 'symbol' } };
}

/** Only a name that could not be an ordinary word counts. */
async function symbolNamedIn(title: string, path: string, { files }: Needs): Promise<string | undefined> {
  const words = new Set(
    title.match(/(?<![\w/-])(?:\w*(?:[a-z][A-Z]|\w_\w)\w*|\w+(?=\(\)|`))(?![\w/-]|\.[a-z]{1,4}\b)/g),
  );
  const symbols = words.size > 0 ? ((await files.find(path)?.symbols()) ?? []) : [];
  const names = unique(symbols.filter(({ name }) => words.has(name)).map(({ qualifiedName }) => qualifiedName));
  return names.length === 1 ? names[0] : undefined;
}

async function workOfCommits(touches: readonly Touch[], { workspace: { git }, paths }: Needs): Promise<Work> {
  const byFile = groupBy(touches, ({ path }) => path);
  const addedTo = (path: string): number => sumOf(byFile.get(path) ?? [], ({ added }) => added);
  const all = [...byFile.keys()].sort((a, b) => addedTo(b) - addedTo(a));
  const foremost = foremostOf(all);
  const files = unique([...foremost, ...all]).filter((path) => paths.exists(path));
  const [path = ''] = foremost;
  const main = maxBy(byFile.get(path) ?? [], ({ added }) => added);
  if (!main?.added || addedTo(path) < MAIN_FILE_SHARE * sumOf(foremost, addedTo)) return { files };

  const { commit } = main;
  const [file, added] = await Promise.all([fileAt(git, commit, path), linesAddedBy(git, commit, path)]);
  const symbols = file && added.length * 2 < file.lines.length ? await file.symbols() : [];
  const inSymbols = added.flatMap((line) => symbolAround(symbols, { start: line, end: line }) ?? []);
  const [symbol] = maxBy(groupBy(inSymbols, (each) => each).values(), ({ length }) => length) ?? [];
  const lines = symbol && { start: symbol.start, end: symbol.end };
  return { files, spot: { path, commit, symbol: symbol?.qualifiedName, lines } };
}
