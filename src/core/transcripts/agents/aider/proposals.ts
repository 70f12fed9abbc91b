import { normalizePath } from '../../../support/recorded-path';
import { additionHunk, isHunkLine, replacementHunk } from '../../edits/hunks';
import type { Hunk } from '../../session';

/** A change that a reply spells out. Whether it was made is for Aider's output to say. */
export interface Proposal {
  format: 'block' | 'hunk' | 'whole';
  /** As the model wrote it, which may be a bare file name, a wrong one or none. */
  name: string;
  before: string;
  after: string;
  hunk: Hunk;
  /** The lines of the reply that it takes up, with its name and fences. */
  from: number;
  to: number;
}

const SEARCH = /^<{5,9} (?:SEARCH>?|ORIGINAL|HEAD)$/;
const DIVIDER = /^={5,9}$/;
const REPLACE = /^>{5,9} (?:REPLACE|UPDATED|updated)$/;
/** Aider changes to tags when the files in the chat hold backticks. */
const FENCE = /^(?:`{3,}|<\/?(?:source|code|pre|codeblock|sourcecode)>)/;
const MAX_NAME = 250;

function nameIn(line = ''): string {
  const name = line.length > MAX_NAME ? '' : line.replace(/^[\s#*`]+|[\s:*`]+$/g, '');
  return name && normalizePath(name);
}

function indexFrom(lines: readonly string[], from: number, isIt: (line: string) => boolean): number {
  let at = from;
  while (at < lines.length && !isIt(lines[at] ?? '')) at++;
  return at;
}

/** The `diff` format has the name above the fence, and `diff-fenced` below it. */
function headOfBlock(lines: readonly string[], search: number): { name: string; from: number } {
  let from = search;
  for (; from > Math.max(0, search - 3); from--) {
    const line = lines[from - 1]?.trim() ?? '';
    const isFence = FENCE.test(line);
    const name = nameIn(line.replace(FENCE, ''));
    if (isFence && !/[./]/.test(name)) continue;
    if (REPLACE.test(line) || !name || (/\s/.test(name) && !/\.\w+$/.test(name))) break;
    const isInsideFence = from === search && !isFence && FENCE.test(lines[from - 2] ?? '');
    return { name, from: from - (isInsideFence ? 2 : 1) };
  }
  return { name: '', from };
}

export function searchBlocksIn(lines: readonly string[]): Proposal[] {
  const blocks: Proposal[] = [];
  for (let at = 0; at < lines.length; at++) {
    if (!SEARCH.test(lines[at]?.trim() ?? '')) continue;
    const divider = indexFrom(lines, at, (line) => DIVIDER.test(line.trim()));
    const end = indexFrom(lines, divider + 1, (line) => REPLACE.test(line.trim()) || DIVIDER.test(line.trim()));
    if (end >= lines.length) break;
    const { name, from } = headOfBlock(lines, at);
    const [before, after] = [lines.slice(at + 1, divider).join('\n'), lines.slice(divider + 1, end).join('\n')];
    const hunk = before.trim() ? replacementHunk(`${before}\n`, after && `${after}\n`) : additionHunk(after);
    const to = end + (FENCE.test(lines[end + 1]?.trim() ?? '') ? 2 : 1);
    blocks.push({ format: 'block', name: name || (blocks.at(-1)?.name ?? ''), before, after, hunk, from, to });
    at = end;
  }
  return blocks;
}

/** The `udiff` formats: unified diffs whose line numbers, if there are any, mean nothing. */
export function diffHunksIn(lines: readonly string[]): Proposal[] {
  const hunks: Proposal[] = [];
  let name = '';
  for (let from = 0; from < lines.length; from++) {
    if (!lines[from]?.startsWith('```diff')) continue;
    const end = indexFrom(lines, from + 1, (line) => line.startsWith('```'));
    let body: string[] = [];
    const close = (): void => {
      const side = (other: string): string =>
        body.flatMap((line) => (line.startsWith(other) ? [] : line.slice(1))).join('\n');
      const [before, after] = [side('+'), side('-')];
      // Models often take out a whole function and put most of it back.
      const hunk = replacementHunk(before, after);
      if (name && before !== after) hunks.push({ format: 'hunk', name, before, after, hunk, from, to: end + 1 });
      body = [];
    };
    for (let at = from + 1; at < end; at++) {
      const [line = '', next = ''] = lines.slice(at, at + 2);
      if (line.startsWith('--- ') && next.startsWith('+++ ')) {
        close();
        name = nameIn(next.slice(4).replace(/^--- (?:a\/|\/dev\/null)/.test(line) ? /^b\// : '', ''));
        at++;
      } else if (line.startsWith('@')) close();
      else if (line === '' || isHunkLine(line)) body.push(line || ' ');
    }
    close();
    from = end;
  }
  return hunks;
}

/** The `whole` formats. Any fenced text may be one, and Aider too ends it at the next line that starts with the fence. */
export function listingsIn(lines: readonly string[]): Proposal[] {
  const listings: Proposal[] = [];
  for (let at = 0; at < lines.length; at++) {
    const closing = FENCE.exec(lines[at] ?? '')?.[0].replace(/^<(?!\/)/, '</');
    if (!closing) continue;
    const end = indexFrom(lines, at + 1, (line) => line.startsWith(closing));
    const name = at > (listings.at(-1)?.to ?? 0) ? nameIn(lines[at - 1]) : '';
    const after = lines.slice(at + 1, end).join('\n');
    const from = name ? at - 1 : at;
    listings.push({ format: 'whole', name, before: '', after, hunk: additionHunk(after, 1), from, to: end + 1 });
    at = end;
  }
  return listings;
}
