import { posix } from 'node:path';
import { asList, asObject, asText, type Json } from '../support/json';
import { resolvePath } from '../support/recorded-path';
import type { Document, Prompt, SessionEvent, Task, Thinking } from './session';

/** Reads thinking, to-do lists and documents in the shapes that most agents share, and picks those worth keeping. */

const PROSE_FILE = /\.(?:mdx?|markdown|txt|rst|adoc|feature|prd)$|(?:^|\/)(?:prd|tasks|roadmap)\.(?:json|ya?ml)$/i;
const TASK_FILE =
  /(?<![a-z])(?:plans?|specs?|stor(?:y|ies)|prds?|tasks?|todos?|designs?|requirements|roadmap|proposals?|rfcs?|backlog)(?![a-z])/i;
/** The number that a tool puts before each line that it shows. */
const LINE_NUMBER = /^ *\d+(?:→|\t|[:.|] ?| \| ?)/;
const MAX_DOCUMENTS_A_TURN = 8;
const MIN_STEM = 4;

export const thinkingOf = (text: unknown): Thinking[] =>
  asText(text).trim() ? [{ kind: 'thinking', text: asText(text).trim() }] : [];

/** The items in the arguments of a call that writes a to-do list, or adds to one. */
export function tasksIn(tool: string, input: Json): Task[] {
  if (!/todo|^update_plan$|^TaskCreate$/i.test(tool)) return [];
  const items = tool === 'TaskCreate' ? [input] : asList(input.todos ?? input.todoList ?? input.plan).map(asObject);
  return items.flatMap(({ subject, title, content, step, description, status }): Task[] => {
    const text = [subject, title, content, step, description].map(asText).filter(Boolean).join('\n');
    return text ? [{ kind: 'task', text, ...(/^in.progress$/.test(asText(status)) && { active: true }) }] : [];
  });
}

/** A file that the agent has read, as a tool showed it. Nothing unless it is prose. */
export function documentOf(folder: string, recorded: string, shown: string): Document[] {
  if (!PROSE_FILE.test(recorded)) return [];
  const lines = shown.split('\n');
  const numbered = lines.filter((line) => LINE_NUMBER.test(line));
  // Blank lines are numbered too, which tells this from a numbered list. What the tool adds around the file is not.
  const isNumbered = numbered.length * 2 > lines.length && !/^\d+\. /.test(shown.split('\n\n')[1] ?? '');
  const text = (isNumbered ? numbered.map((line) => line.replace(LINE_NUMBER, '')).join('\n') : shown).trim();
  return text ? [{ kind: 'document', path: resolvePath(folder, recorded), text }] : [];
}

/** Whether a file's name, or that of a folder just above it, says that it is a plan, a specification or the like. */
export const isTaskFile = (path: string): boolean => TASK_FILE.test(path.split('/').slice(-3).join('/'));

/** Whether a prompt attaches a file, or names it with or without its ending. */
export function refersTo({ text, attachments = [] }: Pick<Prompt, 'text' | 'attachments'>, path: string): boolean {
  const name = posix.basename(path).toLowerCase();
  const stem = name.replace(/\.\w+$/, '');
  const lower = text.toLowerCase();
  // A stem that is an ordinary word, such as "design", names no file.
  const isNamed = lower.includes(name) || (stem.length >= MIN_STEM && /[-_.\d]/.test(stem) && lower.includes(stem));
  return isNamed || attachments.some((each) => each.normalize('NFC').toLowerCase() === name);
}

/**
 * Leaves out the documents that did not give the agent its task, and the tasks that a turn has listed before. `earlier`
 * are the events that these go on from.
 */
export function withoutSurplusSupplements(
  events: readonly SessionEvent[],
  earlier: readonly SessionEvent[] = [],
): SessionEvent[] {
  let turn = { prompt: { text: '' }, hasEdited: false, documents: 0, seen: new Set<string>() };
  const isKept = (event: SessionEvent): boolean => {
    if (event.kind === 'prompt' && event.form !== 'brief')
      turn = { prompt: event, hasEdited: false, documents: 0, seen: new Set() };
    if (event.kind === 'edit') turn.hasEdited = true;
    if (event.kind !== 'document' && event.kind !== 'task') return true;
    const wording = event.kind === 'task' ? `${String(event.active)} ${event.text}` : event.text;
    if (turn.seen.has(wording)) return false;
    if (event.kind === 'document') {
      const givesTask = refersTo(turn.prompt, event.path) || (!turn.hasEdited && isTaskFile(event.path));
      if (event.subagent || !givesTask || turn.documents++ >= MAX_DOCUMENTS_A_TURN) return false;
    }
    turn.seen.add(wording);
    return true;
  };
  earlier.forEach(isKept);
  return events.filter(isKept);
}
