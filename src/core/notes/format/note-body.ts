import { oneLine } from '../../text/excerpt';
import { withoutCode } from '../../text/markdown';
import { linksIn } from '../links/wiki-links';
import type { Alternative, Dependency, Note } from '../note';

/** What stands below a note's title. */
export type Body = Pick<Note, 'why' | 'how' | 'rejected' | 'dependsOn'>;

const listOf = (items: readonly string[]): string =>
  items.map((item) => `- ${item.replace(/\n(?=.)/g, '\n  ')}`).join('\n');
const pairOf = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(': ');

/** Lines that would be read as a merge conflict, or as the end of a section. A space before them prevents that. */
const MISREAD = { why: /^ *<{7} /, how: /^ *(?:<{7}|##) / };

function reindented(text: string, misread: RegExp, change: (line: string) => string): string {
  const prose = withoutCode(text).split('\n');
  const isMisread = (line: string, at: number): boolean => misread.test(line) && /\S/.test(prose[at] ?? '');
  return text
    .split('\n')
    .map((line, at) => (isMisread(line, at) ? change(line) : line))
    .join('\n');
}

const guarded = (text: string, field: keyof typeof MISREAD): string =>
  reindented(text, MISREAD[field], (line) => ` ${line}`);
const unguarded = (text: string, field: keyof typeof MISREAD): string =>
  reindented(text, MISREAD[field], (line) => line.replace(/^ /, ''));

/** `heading` is the Markdown that opens a section. */
export function formatBody({ why, how, rejected, dependsOn }: Body, heading = '##'): string {
  const sections = {
    How: guarded(how, 'how'),
    Rejected: listOf(rejected.map(({ option, reason }) => pairOf(`**${option}**`, reason))),
    'Depends on': listOf(dependsOn.map(({ target, assumption }) => pairOf(target && `[[${target}]]`, assumption))),
  };
  const filled = Object.entries(sections).filter(([, text]) => text);
  const opening = filled.length > 0 ? withFenceClosed : (text: string): string => text;
  return [
    opening(guarded(why, 'why')),
    ...filled.map(([name, text]) => `${heading} ${name}\n\n${withFenceClosed(text)}`),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** A fence left open would swallow the sections after it. */
function withFenceClosed(text: string): string {
  const isClosedBy = (ending: string): boolean => withoutCode(`${text}${ending}\n\n#`).endsWith('#');
  const fences = (text.match(/^ {0,3}(?:`{3,}|~{3,})/gm) ?? []).map((fence) => `\n${fence.trim()}`);
  return text + (['', ...fences].find(isClosedBy) ?? '');
}

/** Text under a heading that is not known, or that is no list where one is expected, stays in `why`. */
export function parseBody(text: string): Body {
  const starts = [...withoutCode(text).matchAll(/^## +\S/gm)].map(({ index }) => index);
  const why = [text.slice(0, starts[0])];
  // Sections that follow one another in `why` stay as they were written.
  let whyEnd = starts[0];
  const how: string[] = [];
  const body: Body = { why: '', how: '', rejected: [], dependsOn: [] };
  for (const [at, start] of starts.entries()) {
    const section = text.slice(start, starts[at + 1]);
    const [heading = ''] = section.split('\n', 1);
    const name = oneLine(heading.replace(/[#:]/g, '')).toLowerCase();
    const content = section.slice(heading.length).trim();
    const items = itemsOf(content);
    if (name === 'why') why.push(content);
    else if (name === 'how') how.push(content);
    else if (items && /^rejected(?: alternatives)?$/.test(name)) body.rejected.push(...items.map(parseAlternative));
    else if (items && name === 'depends on') body.dependsOn.push(...items.map(parseDependency));
    else why.push((whyEnd === start ? (why.pop() ?? '') : '') + section);
    if (why.at(-1)?.endsWith(section)) whyEnd = start + section.length;
  }
  const joined = (parts: string[]): string =>
    parts
      .map((part) => part.trim())
      .filter(Boolean)
      .join('\n\n');
  return { ...body, why: unguarded(joined(why), 'why'), how: unguarded(joined(how), 'how') };
}

function itemsOf(list: string): string[] | undefined {
  const [before, ...items] = list.split(/^(?:[-*+]|\d+\.) +/m);
  if (before || items.some((item) => /\n\n\S/.test(item))) return undefined;
  return items.map((item) => item.replace(/\n {1,2}/g, '\n').trim()).filter(Boolean);
}

const withoutSeparator = (text: string): string => text.replace(/^\s*(?::|[-–—] )/, '').trim();

/** `**Option**: reason`, or as people type it, `Option: reason`. */
export function parseAlternative(text: string): Alternative {
  const [, option = text, reason = ''] =
    /^\*\*(.+?)\*\*(:[^]*|)$/.exec(text) ??
    /^\*\*(.+?):?\*\*([^]*)/.exec(text) ??
    /^(.+?)((?::| [-–—])\s[^]*)/.exec(text) ??
    [];
  return { option: oneLine(option), reason: withoutSeparator(reason) };
}

/** `[[target]]: assumption`. A sentence with a link inside it is about that link. */
export function parseDependency(text: string): Dependency {
  const [link] = linksIn(text);
  if (!link) return { assumption: text };
  return { target: link.target, assumption: link.start === 0 ? withoutSeparator(text.slice(link.end)) : text };
}
