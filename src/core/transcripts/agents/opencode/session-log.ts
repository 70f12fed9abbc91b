import { tally } from '../../../support/collections';
import { asObject, asText, type Json } from '../../../support/json';
import type { Source } from '../../agent';
import { withoutInjectedText } from '../../injected-text';
import { LogBuilder } from '../../log-builder';
import type { PromptForm, SessionLog } from '../../session';
import { thinkingOf } from '../../supplements';
import type { Message } from './messages';
import { ToolReader } from './tools';

export interface SessionFacts {
  id: string;
  directory: string;
  title: string;
  /** For a subagent, the session that it works for. */
  parent: string;
  forkOf: string;
}

const PLACEHOLDER_TITLE = /^(?:New|Child) session - \d{4}-/;
const SUBAGENT_PREAMBLE = /^You are a subagent spawned by another session\.\n/;
const LOST_ATTACHMENT = /^\[Attachment unavailable after migration: /;
const USERS_OWN_COMMAND = 'The following tool was executed by the user';

/** From a session file or the head of an export. */
export const factsOf = (info: Json): SessionFacts => ({
  id: asText(info.id),
  directory: asText(info.directory) || asText(asObject(info.location).directory),
  title: asText(info.title),
  parent: asText(info.parentID),
  forkOf: asText(asObject(info.fork).sessionID),
});

/** A subagent may itself have been started by one. */
export function withTopmostParent(facts: SessionFacts, parentOf: (id: string) => string | undefined): SessionFacts {
  const line = new Set([facts.id]);
  for (let id: string | undefined = facts.parent; id && !line.has(id); id = parentOf(id)) line.add(id);
  return { ...facts, parent: [...line].slice(1).at(-1) ?? '' };
}

/** `opencode run` puts quotes around an argument that has spaces. */
function unquoted(text: string): string {
  const inner = text.slice(1, -1);
  const isQuoted = text.startsWith('"') && text.endsWith('"') && inner.includes(' ') && !/(?<!\\)"/.test(inner);
  return isQuoted ? inner.replaceAll('\\"', '"') : text;
}

/** The same text before and after a migration, which joins the parts and names the attachments that it drops. */
function typedTextOf({ parts }: Message): string {
  const paragraphs = parts.flatMap((part) => (part.type === 'text' && !part.isInjected ? part.text.split('\n\n') : []));
  const text = paragraphs.filter((paragraph) => !LOST_ATTACHMENT.test(paragraph)).join('\n\n');
  return unquoted(withoutInjectedText(text.replace(SUBAGENT_PREAMBLE, '')));
}

class SessionReader {
  readonly builder: LogBuilder;
  private readonly tools = new ToolReader();
  private readonly subagent: boolean;
  private readonly repeats = new Map<string, number>();
  private firstPromptTime = 0;
  private busyUntil = 0;
  private isUsersOwnCommand = false;

  constructor(
    private readonly facts: SessionFacts,
    private folder: string,
    source: Source,
  ) {
    this.subagent = facts.parent !== '';
    this.builder = new LogBuilder('opencode', facts.parent || facts.id, source).enter(folder);
  }

  read(message: Message): void {
    this.folder = message.folder || this.folder;
    this.builder.enter(this.folder).at(message.created);
    if (message.role === 'user') this.readUser(message);
    else if (!this.isUsersOwnCommand) this.readAssistant(message);
    this.isUsersOwnCommand = message.parts.some(
      (part) => part.type === 'text' && part.isInjected && part.text === USERS_OWN_COMMAND,
    );
  }

  /**
   * A fork gives the messages that it copies new ids, and OpenCode 2 drops the ids of parts. Times survive both, and
   * that of the first prompt tells apart sessions that run side by side. Subagents start together, but are not forked.
   */
  private idOf({ id, role, created }: Message): string {
    const moment =
      this.subagent || created === undefined ? `${this.facts.id} ${id}` : `${this.firstPromptTime} ${role} ${created}`;
    const nth = tally(this.repeats, moment);
    return `${moment} ${nth}`;
  }

  private readUser(message: Message): void {
    const { builder, subagent } = this;
    const text = typedTextOf(message);
    if (text) {
      this.firstPromptTime ||= message.created ?? 0;
      builder.add(this.idOf(message), { kind: 'prompt', form: this.formOf(message), text }, { subagent });
    }
    for (const part of message.parts) {
      if (part.type === 'compaction' && !subagent)
        builder.add(this.idOf(message), { kind: 'marker', what: 'compacted' });
      if (part.type === 'command' && part.name && !text && !subagent)
        builder.add(this.idOf(message), { kind: 'prompt', form: 'command', text: `/${part.name}` });
    }
  }

  private formOf({ created = Infinity }: Message): PromptForm {
    if (this.subagent) return 'brief';
    return created < this.busyUntil ? 'queued' : 'typed';
  }

  private readAssistant(message: Message): void {
    const { builder, subagent } = this;
    const id = this.idOf(message);
    const counts = { text: 0, tool: 0, reasoning: 0 };
    for (const part of message.parts) {
      if (part.type === 'command' || part.type === 'compaction') continue;
      const partId = `${id} ${part.type} ${++counts[part.type]}`;
      if (part.type === 'reasoning') {
        builder.add(partId, thinkingOf(part.text), { subagent });
        continue;
      }
      builder.at(part.time);
      if (part.type === 'tool') builder.add(partId, this.tools.read(part, this.folder), { subagent });
      else if (!part.isInjected) builder.add(partId, { kind: 'reply', text: part.text.trim() }, { subagent });
    }
    if (message.wasInterrupted && !subagent)
      builder.at(message.completed).add(id, { kind: 'marker', what: 'interrupted' });
    this.busyUntil = message.completed ?? 0;
  }
}

export function logOf(facts: SessionFacts, messages: readonly Message[], source: Source): SessionLog {
  // A session that was moved has its newest folder on record.
  const start =
    messages.find(({ formerFolder }) => formerFolder)?.formerFolder ||
    facts.directory ||
    messages.find(({ folder }) => folder)?.folder;
  const reader = new SessionReader(facts, start ?? '', source);
  for (const message of messages) reader.read(message);
  const { builder } = reader;
  if (facts.parent) return builder.log;
  if (builder.log.events.length > 0 && !PLACEHOLDER_TITLE.test(facts.title)) builder.title(facts.title);
  return { ...builder.log, continues: facts.forkOf || undefined };
}
