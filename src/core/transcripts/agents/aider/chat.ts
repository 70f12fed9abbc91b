import { squeezed } from '../../../text/excerpt';
import { hashOf } from '../../../text/hash';
import { shellCall } from '../../common-tools';
import { rewriteEdit } from '../../edits/common-edits';
import { LogBuilder } from '../../log-builder';
import type { Edit, Happening, Prompt, SessionLog, ToolCall } from '../../session';
import { thinkingOf } from '../../supplements';
import type { Start } from './clock';
import type { Entry } from './entries';
import { failedEdit, outcomeOf } from './outcome';

/** These hand their argument to the model. */
const REQUEST = /^\/(?:ask|code|architect|context)\s+(?=\S)/;
/** Aider logs as input what it answers for the user, and what it sends to the model by itself. */
const NOT_TYPED =
  /^(?:<blank>$|# Fix any errors below|# Question: [^]*\n# Relevant docs:|.{0,200} \(Y\)es\/\(N\)o.{0,80}: (?:skip|all)$)/;
const THINKING = /^<(think|thinking-content-\w{1,40})>/;

function partsOfReply(reply: string): { thought: string; said: string } {
  const [opening = '', tag] = THINKING.exec(reply) ?? [];
  if (!tag) return { thought: '', said: reply };
  const end = reply.lastIndexOf(`</${tag}>`);
  if (end < 0) return { thought: reply.slice(opening.length), said: '' };
  return { thought: reply.slice(opening.length, end), said: reply.slice(end + tag.length + 3).trim() };
}

function promptOf(input: string): Prompt {
  const isCommand = /^(?:!|\/[\w-]+(?:\s|$))/.test(input) && !REQUEST.test(input);
  return { kind: 'prompt', form: isCommand ? 'command' : 'typed', text: input.replace(REQUEST, '') };
}

function commitCall(message: string): ToolCall {
  const quote = !/["$`\\]/.test(message) ? '"' : message.includes("'") ? undefined : "'";
  const argument = quote ? `${quote}${message}${quote}` : `"$(cat <<'EOF'\n${message}\nEOF\n)"`;
  return { kind: 'tool', name: 'shell', detail: `git commit -m ${argument}` };
}

class ChatReader {
  /** By event id, in order. Nothing goes to the log before the end, because /undo takes things back. */
  readonly happenings = new Map<string, Happening[]>();
  /** What each commit holds, by its hash. */
  private readonly commits = new Map<string, string[]>();
  /** The last whole text of a file, for as long as nothing else has edited it. */
  private readonly listings = new Map<string, string>();
  private lastSaid = '';
  private inputs = 0;
  private replies = 0;

  constructor(private readonly isDryRun: boolean) {}

  read({ kind, text }: Entry, output: readonly string[]): void {
    if (kind === 'input') this.readInput(text);
    else this.replies++;
    const id = `${this.inputs}.${this.replies}`;
    if (kind === 'reply') this.readReply(id, text, output);
    this.readOutput(id, output);
    const first = output.find(Boolean);
    if (first?.startsWith('^C') && (kind === 'reply' || promptOf(text).form === 'typed'))
      this.happenings.set(`${id} stop`, [{ kind: 'marker', what: 'interrupted' }]);
  }

  private readInput(text: string): void {
    [this.inputs, this.replies] = [this.inputs + 1, 0];
    // The argument of /ask is logged a second time, and so is an architect's reply as it goes to the editor model.
    const isEcho = squeezed(text) === this.lastSaid;
    this.lastSaid = REQUEST.test(text) ? squeezed(text.replace(REQUEST, '')) : '';
    // Early versions go on with the request before once a file is added.
    if (!isEcho && !NOT_TYPED.test(text) && !text.startsWith('/add '))
      this.happenings.set(`${this.inputs}`, [promptOf(text)]);
  }

  private readReply(id: string, text: string, output: readonly string[]): void {
    const { thought, said: reply } = partsOfReply(text);
    this.lastSaid = squeezed(reply);
    const { prose, edits, failures } = outcomeOf(reply, output, this.isDryRun);
    this.happenings.set(id, [...thinkingOf(thought), { kind: 'reply', text: prose }, ...failures]);
    this.happenings.set(
      `${id} edits`,
      edits.flatMap((edit) => this.narrowed(edit)),
    );
  }

  /** A file that is listed whole for the second time counts only for what changed. */
  private narrowed(edit: Edit): Edit[] {
    const before = this.listings.get(edit.path);
    const [hunk, ...others] = edit.hunks;
    this.listings.delete(edit.path);
    if (edit.action === 'update' || !hunk || others.length > 0) return [edit];
    const after = hunk.lines.map((line) => `${line.slice(1)}\n`).join('');
    this.listings.set(edit.path, after);
    if (!before || edit.action === 'create') return [edit];
    return before === after ? [] : [rewriteEdit(edit.path, before, after)];
  }

  private readOutput(id: string, output: readonly string[]): void {
    let uncommitted = [`${id} edits`];
    let mayRun = false;
    output.forEach((message, at) => {
      const own = `${id}.${at}`;
      const [, hash, subject] = /^Commit ([0-9a-f]{7,40}) ([^]+)/.exec(message) ?? [];
      const undone = /^Removed: +([0-9a-f]{7,40})\b|^Commit `([0-9a-f]{7,40})`.* was reset/.exec(message);
      mayRun ||= message.startsWith('Run shell command');
      // Before it edits a file, Aider commits what the user has changed in it.
      if (hash && subject && !output[at - 1]?.endsWith(' before applying edits.')) {
        this.happenings.set(own, [commitCall(subject)]);
        this.commits.set(hash, [...uncommitted, own]);
        uncommitted = [];
      } else if (undone) this.undo(undone[1] ?? undone[2] ?? '');
      else if (mayRun && message.startsWith('Running ')) this.happenings.set(own, shellCall(message.slice(8), ''));
    });
  }

  private undo(hash: string): void {
    for (const id of this.commits.get(hash) ?? []) {
      const edits = (this.happenings.get(id) ?? []).filter((each) => each.kind === 'edit');
      for (const { path } of edits) this.listings.delete(path);
      this.happenings.set(
        id,
        edits.map(({ path }) => failedEdit(path, 'The edit was taken back with /undo.')),
      );
    }
    this.commits.delete(hash);
  }
}

/** Paths stay relative to the project. */
export function readChat({ written, time, isSure }: Start, entries: readonly Entry[]): SessionLog {
  const steps: { entry: Entry; output: string[] }[] = [];
  let isDryRun = false;
  for (const entry of entries) {
    if (entry.kind !== 'output') {
      // Nothing is a reply before something was typed: it is the rest of the command line, which may hold keys.
      if (steps.length > 0 || entry.kind === 'input') steps.push({ entry, output: [] });
    } else if (steps.length > 0) steps.at(-1)?.output.push(entry.text);
    else isDryRun ||= / --dry-run\b/.test(entry.text);
  }
  const reader = new ChatReader(isDryRun);
  for (const { entry, output } of steps) reader.read(entry, output);

  // The start is taken as it is written, in no time zone. The first input tells apart chats begun in the same second.
  const session = hashOf(written, steps[0]?.entry.text.normalize() ?? '')
    .toString(16)
    .padStart(14, '0');
  const builder = new LogBuilder('aider', session, { modified: time }).at(isSure ? time : undefined);
  for (const [id, happenings] of reader.happenings) builder.add(id, happenings);
  return builder.log;
}
