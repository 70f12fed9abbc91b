import type { Edit, Hunk } from '../session';
import { additionHunk, replacementHunk } from './hunks';

export const isInPlace = (arg: string): boolean => /^-[a-zA-Z\d]{0,4}i|^--in-place/.test(arg);

/** The edits of `sed -i` and `perl -pi -e`, as far as their text is spelled out. */
export function sedEdits(program: 'sed' | 'perl', args: readonly string[]): Edit[] {
  if (!args.some(isInPlace)) return [];
  const scripts: string[] = [];
  const paths: string[] = [];
  args.forEach((arg, at) => {
    if (/^-[a-zA-Z\d]{0,4}e$/.test(args[at - 1] ?? '')) scripts.push(arg);
    else if (arg && !arg.startsWith('-') && arg !== '.bak') paths.push(arg);
  });
  if (program === 'sed' && scripts.length === 0) scripts.push(paths.shift() ?? '');
  const hunks = scripts.flatMap(hunksOf);
  return hunks.length > 0 ? paths.map((path) => ({ kind: 'edit', path, action: 'update', hunks, partial: true })) : [];
}

const ADDRESS = '(?:[\\d$,]{1,20}|/(?:[^/\\\\\\n]|\\\\.){0,500}/)?';
const INSERTION = new RegExp(`^${ADDRESS} ?[aic](?:\\\\\\n?| )([^]+)`);
const SUBSTITUTION = new RegExp(
  `(?:^|[;\\n]) {0,20}${ADDRESS} ?s([/|#@,~!])((?:(?!\\1)[^\\\\]|\\\\[^]){0,5000})\\1((?:(?!\\1)[^\\\\]|\\\\[^]){0,5000})\\1`,
  'g',
);

function hunksOf(script: string): Hunk[] {
  const inserted = INSERTION.exec(script)?.[1];
  if (inserted) return [additionHunk(literal(inserted))];
  return [...script.matchAll(SUBSTITUTION)].map(([, , pattern = '', replacement = '']) =>
    // What a back-reference stands for is unknown, so the text on either side of it counts separately.
    replacementHunk(literal(pattern.replace(/^\^|\$$/g, '')), literal(replacement.replace(/[\\$]\d|(?<!\\)&/g, '\n'))),
  );
}

const CONTROL_CHARACTERS: Record<string, string> = { n: '\n', t: '\t', b: '' };

const literal = (text: string): string =>
  text.replace(/\\([^])/g, (_, escaped: string) => CONTROL_CHARACTERS[escaped] ?? escaped);
