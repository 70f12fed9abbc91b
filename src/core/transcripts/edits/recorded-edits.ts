import { posix } from 'node:path';
import type { Edit } from '../session';
import { isInPlace } from './sed-edits';
import { parseShell } from './shell-syntax';
import { patchCallOf } from './unified-patch';

/**
 * Some agents record how the working copy changed while a command ran. That includes whatever the user, another agent or
 * a watcher wrote meanwhile, so a change counts only if the command accounts for it.
 */

/** These change no file's text, or only bring in what was written elsewhere. */
const WRITES_NOTHING_NEW =
  /^(?:cat|cd|diff|echo|find|gh|git|grep|head|less|ls|nl|printf|rg|sleep|stat|tail|test|wc|chmod|mkdir|prettier|eslint|gofmt|black|ruff)$/;
const RUNS_CHECKS = /(?<![a-z])(?:(?:py|vi)?test|jest|mocha|tsc|lint|check|vet|build)(?![a-z])/i;
/** A tool or a script whose name says that it writes source files, which it need not name. */
const GENERATES =
  /(?<![a-z])(?:gen|generate|codegen|codemod|jscodeshift|scaffold|rewrite|refactor|rename|replace|transform|makemigrations)(?![a-z])/i;

/** The edits of a command: those that were recorded and are its own, and those that it spells out for other files. */
export function withRecordedEdits(commandLine: string, spelledOut: readonly Edit[], recorded: readonly Edit[]): Edit[] {
  if (recorded.length === 0) return [...spelledOut];
  const calls = parseShell(commandLine);
  const writers = calls.filter(({ words: [program = '', ...args], output }) => {
    const isIdle = WRITES_NOTHING_NEW.test(program) || (program === 'sed' && !args.some(isInPlace));
    return output !== undefined || !(isIdle || RUNS_CHECKS.test([program, ...args.slice(0, 2)].join(' ')));
  });
  const named = writers
    .flatMap(({ words, input = '', output }) => (output ? [output.path] : [...words, input]))
    .join('\n');
  const writesUnnamedFiles =
    calls.some(({ words, input, pipedFrom }) => (input ?? pipedFrom?.input) === undefined && patchCallOf(words)) ||
    writers.some(({ words }) => GENERATES.test(words.slice(0, 4).join(' ').slice(0, 200)));
  // `sed -i` over a glob or over the results of `find` names only the text that it puts in.
  const inPlaceScripts = calls
    .flatMap(({ words }) => (words.some(isInPlace) && words.some((word) => /^(?:sed|perl)$/.test(word)) ? words : []))
    .join('\n');
  const isOwn = (edit: Edit): boolean =>
    spelledOut.some(({ path }) => path === edit.path) ||
    named.includes(posix.basename(edit.path)) ||
    writesUnnamedFiles ||
    newWordsOf(edit).some((word) => inPlaceScripts.includes(word));

  // A move is recorded as a deletion and a new file, which would hide where the text came from.
  const moved = new Set(spelledOut.flatMap(({ path, movedFrom }) => (movedFrom ? [path, movedFrom] : [])));
  const own = recorded.filter(
    (edit) => isOwn(edit) && !moved.has(edit.path) && (edit.hunks.length > 0 || edit.action === 'delete'),
  );
  return [...spelledOut.filter(({ path }) => !own.some((edit) => edit.path === path)), ...own];
}

/** The words that an edit of existing lines put in. */
function newWordsOf({ hunks }: Edit): string[] {
  const lines = hunks.flatMap((hunk) => hunk.lines);
  const wordsOf = (mark: string): string[] =>
    lines.flatMap((line) => (line.startsWith(mark) && line.match(/\w{4,}/g)) || []);
  const before = new Set(wordsOf('-'));
  return before.size > 0 ? wordsOf('+').filter((word) => !before.has(word)) : [];
}
