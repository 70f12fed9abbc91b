import type { Source } from '../../agent';
import type { SessionLog } from '../../session';
import type { Call } from './tools';
import { Transcript } from './transcript';

/** The `.txt` transcripts of early 2026. Nothing in them is escaped, so a mark counts only where it can stand. */

interface Section {
  kind: 'user' | 'assistant' | 'call' | 'result';
  lines: string[];
}

const CALL = '[Tool call] ';
const RESULT = '[Tool result]';
/** For the tools whose values are code, which can look like further arguments. */
const ARGUMENTS = new Map([
  ['Write', ['path', 'contents']],
  ['StrReplace', ['path', 'old_string', 'new_string', 'replace_all']],
  ['CreatePlan', ['name', 'overview', 'plan', 'todos']],
  [
    'Shell',
    `command description working_directory timeout block_until_ms is_background required_permissions`.split(' '),
  ],
]);

/** Not an item of a list or table, nor the bold heading that some models give each thought. */
const MAY_BEGIN_REPLY = /^(?![-*] |\d+[.)] |\*\*[^*]+\*\*$)[^\s|]/;

export const isTextTranscript = (opening: string): boolean =>
  /^user: *\n(?:\[Image\] *\n)*<[a-z]+_[a-z_]+>|^user: *\n<timestamp>/.test(opening.trimStart());

function sectionsOf(lines: readonly string[]): Section[] {
  const sections: Section[] = [];
  const lastClose = lines.findLastIndex((line) => line.includes('</user_query>'));
  const lastResult = lines.findLastIndex((line) => line.startsWith(RESULT));
  let isInQuery = false;
  const kindAt = (line: string, at: number): Section['kind'] | undefined => {
    const current = sections.at(-1)?.kind;
    const isApart = !lines[at - 1]?.trim();
    const role = line.trimEnd();
    if (isInQuery) return undefined;
    if (role === 'user:' && isApart && /^(?:<|\[Image\]|\[Previous )/.test(lines[at + 1] ?? '')) return 'user';
    if (role === 'assistant:' && isApart && (current !== 'call' || at > lastResult)) return 'assistant';
    if (current === 'user') return undefined;
    return line.startsWith(CALL) ? 'call' : line.startsWith(RESULT) && isApart ? 'result' : undefined;
  };
  for (const [at, line] of lines.entries()) {
    const kind = kindAt(line, at);
    const current = sections.at(-1);
    // An empty line parts two messages, but not the calls of one.
    if (kind && kind !== 'call' && current?.lines.at(-1) === '') current.lines.pop();
    if (kind) sections.push({ kind, lines: kind === 'call' ? [line.slice(CALL.length)] : [] });
    else current?.lines.push(line);
    if (current?.kind === 'user' && line.startsWith('<user_query>') && at <= lastClose) isInQuery = true;
    if (line.includes('</user_query>')) isInQuery = false;
  }
  return sections;
}

function callOf([heading = '', ...lines]: readonly string[]): Call {
  const [, name = '', patch] = /^([\w-]*)(\*\*\* .*)?/.exec(heading) ?? [];
  if (patch) return { name, input: { patch: [patch, ...lines].join('\n') } };
  const values = new Map<string, string[]>();
  let value: string[] = [];
  for (const line of lines) {
    const [start, key] = /^ {2}(\w{1,40}):(?: |$)/.exec(line) ?? [];
    const isArgument = start && key && !values.has(key) && (ARGUMENTS.get(name)?.includes(key) ?? true);
    if (isArgument) values.set(key, (value = [line.slice(start.length)]));
    else value.push(line);
  }
  return { name, input: Object.fromEntries([...values].map(([key, each]) => [key, each.join('\n')])) };
}

/**
 * Nothing marks the end of `[Thinking]`. Its paragraphs have empty lines between them, whereas the reply begins on the
 * very next line.
 */
function withoutThinking(lines: readonly string[]): string {
  let state: 'speaking' | 'thinking' | 'thinking in code' | 'thinking in tags' = 'speaking';
  const spoken: string[] = [];
  for (const [at, line] of lines.entries()) {
    const previous = lines[at - 1]?.trimEnd() ?? '';
    if (line.startsWith('[Thinking]')) state = 'thinking';
    else if (state === 'speaking' && line.startsWith('<think>')) state = 'thinking in tags';
    else if (state === 'thinking' && line.trimStart().startsWith('```')) state = 'thinking in code';
    else if (state === 'thinking in code' && line.trimStart().startsWith('```')) state = 'thinking';
    else if (state === 'thinking' && /[.!?。]$/.test(previous) && MAY_BEGIN_REPLY.test(line)) state = 'speaking';
    if (state === 'speaking') spoken.push(line);
    if (state === 'thinking in tags' && line.includes('</think>')) state = 'speaking';
  }
  return spoken.join('\n');
}

export function readTextTranscript(text: string, source: Source): SessionLog[] {
  const transcript = new Transcript(source);
  const sections = sectionsOf(text.split('\n'));
  for (const [at, { kind, lines }] of sections.entries()) {
    if (kind === 'user') transcript.user(lines.join('\n'));
    else if (kind === 'result') transcript.settle();
    else if (kind === 'assistant') {
      const calls: Call[] = [];
      for (let next = at + 1; sections[next]?.kind === 'call'; next++) calls.push(callOf(sections[next]?.lines ?? []));
      transcript.assistant(withoutThinking(lines), calls);
    }
  }
  return transcript.logs();
}
