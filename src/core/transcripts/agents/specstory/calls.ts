import { asObject, parseJson, type Json } from '../../../support/json';
import { closes, fenceOf, fencesIn, unescaped } from './fences';

/** A tool call as it is rendered, in whichever layout. */
export interface Call {
  name: string;
  /** `shell`, `write` and so on. Empty in the layouts that have no `tool-use` elements. */
  type: string;
  /** What its heading says besides the name. */
  summary: string;
  body: string[];
}

const WRAPPER = /^\s*(?:<\/?details>|<\/tool-use>|<\/details><\/tool-use>)?\s*$/;
const NAMED = /^Tool use: \*\*([^*]{1,100})\*\*/;

function trimmed(lines: readonly string[]): string[] {
  const isContent = (line: string): boolean => line.length > 200 || !WRAPPER.test(line);
  return lines.slice(Math.max(0, lines.findIndex(isContent)), lines.findLastIndex(isContent) + 1);
}

function callOf(name: string, type: string, text: string): Call {
  const [start, end] = [text.indexOf('<summary>'), text.indexOf('</summary>')];
  const hasSummary = start >= 0 && end > start && !text.slice(0, start).includes('```');
  const summary = hasSummary ? text.slice(start + '<summary>'.length, end) : '';
  const body = trimmed(text.slice(hasSummary ? end + '</summary>'.length : 0).split('\n'));
  return {
    name,
    type,
    summary: summary
      .replace(NAMED, '')
      .replace(/^[\s•]+/, '')
      .trim(),
    body,
  };
}

export function callInElement(lines: readonly string[]): Call {
  const text = lines.join('\n');
  const tag = text.slice(0, text.indexOf('>') + 1);
  const attribute = (name: string): string => new RegExp(`data-tool-${name}="([^"]*)"`).exec(tag)?.[1] ?? '';
  return callOf(attribute('name') || 'tool', attribute('type'), text.slice(tag.length));
}

/** Before there were elements, an agent's turn was a row of sections between rules, each either words or a call. */
export function sectionsOf(lines: readonly string[]): (Call | string)[] {
  const sections: string[][] = [[]];
  let fence: string | undefined;
  for (const [at, line] of lines.entries()) {
    const isRule = !fence && line === '---' && !lines[at - 1]?.trim();
    const followsName = NAMED.test(sections.at(-1)?.[0] ?? '');
    const startsCall =
      !fence && (NAMED.test(line) || (line.startsWith('<details><summary>Edit file: ') && !followsName));
    if (isRule || startsCall) sections.push([]);
    if (!isRule && (line.trim() || sections.at(-1)?.length)) sections.at(-1)?.push(line);
    fence = fence ? (closes(fence, line) ? undefined : fence) : fenceOf(line);
  }
  return sections.map((section) => callInSection(section) ?? section.join('\n').trim()).filter(Boolean);
}

function callInSection(lines: readonly string[]): Call | undefined {
  const [first = ''] = lines;
  const text = lines.join('\n').trim();
  const name = NAMED.exec(first)?.[1];
  if (name) return callOf(name, '', text.replace(NAMED, ''));
  if (first.startsWith('Read file: ')) return { name: 'read_file', type: '', summary: first, body: [] };
  if (/^<details>\s*<summary>/.test(text))
    return callOf(first.includes('Edit file: ') ? 'edit_file' : 'search', '', text);
  const fences = fencesIn(lines);
  const isBare = fences[0]?.from === 0 && lines.slice(fences.at(-1)?.to).every((line) => !line.trim());
  if (isBare && fences.every(({ language }) => language === 'diff')) return callOf('edit_file', '', text);
  const isCommand = isBare && first === '```bash' && fences.length <= 2 && !fences[1]?.language;
  return isCommand ? callOf('run_terminal_cmd', '', text) : undefined;
}

/** The arguments of a tool that has no layout of its own: a list under `Input`, or JSON under `Parameters`. */
export function argumentsOf({ body }: Call): Json {
  const fences = fencesIn(body);
  if (body[0] === 'Parameters:')
    return asObject(parseJson(unescaped(fences[0]?.text ?? '')) ?? parseJson(fences[0]?.text ?? ''));
  if (body[0] !== '**Input:**') return {};
  const fenceAt = new Map(fences.map((fence) => [fence.from, fence]));
  const found = new Map<string, string>();
  for (let at = 1; at < body.length && !body[at]?.startsWith('**'); at++) {
    const [, key, inline] = /^- (\w+):(?: `(.*)`)?$/.exec(body[at] ?? '') ?? [];
    const fence = key && inline === undefined ? fenceAt.get(at + 2) : undefined;
    if (key) found.set(key, inline ?? fence?.text ?? '');
    if (fence) at = fence.to - 1;
  }
  return Object.fromEntries(found);
}
