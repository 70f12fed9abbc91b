import { asObject, asText, asTime, isObject, parseJson, type Json } from '../../../support/json';
import type { RecordReader, Source } from '../../agent';
import { withoutInjectedText } from '../../injected-text';
import { LogBuilder } from '../../log-builder';
import type { Happening, Prompt, SessionLog, Stamp } from '../../session';
import { thinkingOf } from '../../supplements';

export interface FinishedCall {
  name: string;
  /** A bare string, as a patch is, stands under `input`. */
  input: Json;
  result: Json;
  error?: string;
  folder: string;
  session: string;
}

/** What is known from where a file lies, and from the files beside it. */
export interface SideFacts {
  session?: string;
  folders: string[];
  title?: { text: string; byUser: boolean };
}

/** Copilot CLI and VS Code write the same events, about different tools. */
export interface Dialect extends Pick<Stamp, 'secondHand'> {
  agent: string;
  readToolCall: (call: FinishedCall) => Happening[];
  sideFactsOf: (source: Source, editedPaths: readonly string[]) => SideFacts;
  /** Text that stands in the user's place, though nobody typed it. */
  untyped?: RegExp;
  /** Events do not say whose they are, so all between a brief and its outcome are taken for the subagent's. */
  hasUnmarkedSubagents?: true;
}

interface StartedCall extends Pick<FinishedCall, 'name' | 'input'> {
  id: string;
  time?: number;
  subagent: boolean;
}

const MESSAGES = new Set(['user.message', 'assistant.message']);
const DELEGATING_TOOLS = new Set(['task', 'runSubagent']);
const TRUSTED_FOLDER = /^Folder (.{1,4096}) has been added to trusted folders/;

export const SLASH_COMMAND = /^\/[\w:.-]{1,100}(?:\s|$)/;

export function isEvent(record: Json): boolean {
  const { type, data } = record;
  if (!isObject(data)) return false;
  if (type === 'session.start') return 'sessionId' in data && ('copilotVersion' in data || 'producer' in data);
  return MESSAGES.has(asText(type)) && 'content' in data && 'parentId' in record;
}

export const isFromVsCode = ({ data }: Json): boolean => 'vscodeVersion' in asObject(data);

export function remoteOf({ repository, repositoryHost }: Json): string | undefined {
  return asText(repository) ? `https://${asText(repositoryHost) || 'github.com'}/${asText(repository)}` : undefined;
}

export function argumentsOf(recorded: unknown): Json {
  const parsed = typeof recorded === 'string' ? parseJson(recorded) : recorded;
  return isObject(parsed) ? parsed : { input: recorded };
}

export class EventLogReader implements RecordReader {
  private builder?: LogBuilder;
  private readonly calls = new Map<string, StartedCall>();
  private readonly briefs = new Set<string>();
  private readonly delegated = new Set<string>();
  private folder = '';

  constructor(
    private readonly source: Source,
    private readonly dialect: Dialect,
  ) {}

  read(record: Json): void {
    if (!isObject(record.data)) return;
    const { type, data } = record;
    const time = asTime(record.timestamp);
    const builder = (this.builder ??= this.begin(type === 'session.start' ? data : {})).at(time);
    const id = asText(record.id) || `${builder.log.session} ${asText(type)} ${time ?? builder.log.events.length}`;
    const subagent = Boolean(record.agentId ?? data.parentToolCallId) || this.delegated.size > 0;
    switch (type) {
      case 'session.start':
      case 'session.resume':
        this.enter(builder, asObject(data.context));
        break;
      case 'session.context_changed':
        this.enter(builder, data);
        break;
      case 'session.info':
        // Early versions name their folder nowhere else.
        if (!this.folder) this.enter(builder, { cwd: TRUSTED_FOLDER.exec(asText(data.message))?.[1] });
        break;
      case 'user.message':
        this.readMessage(builder, id, data, Boolean(record.agentId));
        break;
      case 'assistant.message':
        builder.add(id, [...thinkingOf(data.reasoningText), { kind: 'reply', text: asText(data.content).trim() }], {
          subagent,
        });
        break;
      case 'tool.execution_start':
        this.startCall(builder, data, { id, time, subagent });
        break;
      case 'tool.execution_complete':
        this.finishCall(builder, data);
        break;
      case 'abort':
        if (!subagent) builder.add(id, { kind: 'marker', what: 'interrupted' });
        break;
      case 'session.compaction_complete':
        if (!subagent && data.success !== false) builder.add(id, { kind: 'marker', what: 'compacted' });
    }
  }

  finish(): SessionLog[] {
    if (!this.builder) return [];
    const { log } = this.builder;
    const edited = log.events.flatMap((event) => (event.kind === 'edit' ? [event.path] : []));
    const { folders, title } = this.dialect.sideFactsOf(this.source, edited);
    if (title) this.builder.title(title.text, title.byUser);
    return [{ ...log, folders: log.folders.length > 0 ? log.folders : folders }];
  }

  private begin(header: Json): LogBuilder {
    const { agent, secondHand, sideFactsOf } = this.dialect;
    const { session = this.source.name, folders } = sideFactsOf(this.source, []);
    this.folder = folders[0] ?? '';
    return new LogBuilder(agent, asText(header.sessionId) || session, this.source, secondHand && { secondHand });
  }

  private enter(builder: LogBuilder, context: Json): void {
    this.folder = asText(context.cwd) || this.folder;
    const { log } = builder.enter(asText(context.cwd));
    log.branch ??= asText(context.branch) || undefined;
    log.remote ??= remoteOf(context);
  }

  private readMessage(builder: LogBuilder, id: string, data: Json, subagent: boolean): void {
    const text = withoutInjectedText(asText(data.content));
    if (this.briefs.delete(text) || data.isAutopilotContinuation === true || this.dialect.untyped?.test(text)) return;
    const source = asText(data.source) || 'user';
    if (source !== 'user' && !(subagent && source.startsWith('agent-'))) return;
    // A subagent whose outcome was never written has ended by now.
    this.delegated.clear();
    builder.add(id, { kind: 'prompt', form: subagent ? 'brief' : formOf(text, data.delivery), text }, { subagent });
  }

  private startCall(builder: LogBuilder, data: Json, stamp: Omit<StartedCall, 'name' | 'input'>): void {
    const [callId, name, input] = [asText(data.toolCallId), asText(data.toolName), argumentsOf(data.arguments)];
    this.calls.set(callId, { ...stamp, name, input });
    const text = DELEGATING_TOOLS.has(name) ? withoutInjectedText(asText(input.prompt)) : '';
    if (!text) return;
    // Only some versions repeat the brief as the subagent's first message.
    this.briefs.add(text);
    if (this.dialect.hasUnmarkedSubagents) this.delegated.add(callId);
    builder.add(stamp.id, { kind: 'prompt', form: 'brief', text }, { subagent: true });
  }

  private finishCall(builder: LogBuilder, data: Json): void {
    const callId = asText(data.toolCallId);
    const call = this.calls.get(callId);
    this.calls.delete(callId);
    this.delegated.delete(callId);
    if (!call) return;
    const error = data.success === true ? undefined : asText(asObject(data.error).message) || 'It failed.';
    const facts = { result: asObject(data.result), error, folder: this.folder, session: builder.log.session };
    // An edit is dated by its call: one command may write a file, commit it, and then run tests for minutes.
    builder.at(call.time).add(call.id, this.dialect.readToolCall({ ...call, ...facts }), call);
    if (DELEGATING_TOOLS.has(call.name) && error === undefined)
      builder.add(call.id, { kind: 'report', text: asText(facts.result.content).trim() });
  }
}

function formOf(text: string, delivery: unknown): Prompt['form'] {
  if (delivery === 'steering' || delivery === 'queued') return 'queued';
  return SLASH_COMMAND.test(text) ? 'command' : 'typed';
}
