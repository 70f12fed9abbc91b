import { tally } from '../../../support/collections';
import { asList, asObject, asText, asTime, isObject, textOfContent, type Json } from '../../../support/json';
import { hashOf } from '../../../text/hash';
import type { RecordReader, Source } from '../../agent';
import { identityOf } from '../../event-identity';
import { elementText, withoutInjectedText } from '../../injected-text';
import { addFolder } from '../../log-builder';
import type { Happening, SessionLog } from '../../session';
import { Threads } from './threads';
import { titleOf } from './titles';
import { editsOfChanges, readToolCall, RunningCommands } from './tools';

export const REQUEST_HEADING = '## My request for Codex:';

/** Most messages are recorded twice: as an item that the model saw, and as an event that the user saw. */
type Stream = 'model' | 'user';

export class CodexReader implements RecordReader {
  private readonly threads: Threads;
  private readonly calls = new Map<string, Json>();
  /** An edit is dated by its call: one command may write a file, commit it, and then run tests for minutes. */
  private readonly callTimes = new Map<string, number>();
  private readonly running = new RunningCommands();
  private readonly patchedByEvent = new Set<string>();
  private readonly occurrences = new Map<number, number>();
  private readonly keys = new Set<number>();
  /** Prompts that only the model's stream holds. They are injected text, unless the file has no other stream. */
  private readonly unconfirmed = new Set<number>();
  private hasUserStream = false;
  private isBetweenTurns = false;
  private folder = '';

  constructor(
    private readonly source: Source,
    state?: Json,
  ) {
    this.threads = new Threads({ session: source.name, time: asTime(state?.time) ?? source.modified });
    if (!state) return;
    this.threads.readHeader(asObject(state.header));
    this.enter(asText(state.folder));
    this.hasUserStream = this.isBetweenTurns = true;
    for (const [counter, nth] of asList(state.occurrences).map(asList))
      this.occurrences.set(Number(counter), Number(nth));
  }

  restingState(): Json | undefined {
    const { folder, threads, occurrences } = this;
    const header = this.isBetweenTurns && this.running.count === 0 ? threads.restingHeader() : undefined;
    return header && { header, folder, time: threads.time, occurrences: [...occurrences] };
  }

  read(record: Json): void {
    this.threads.advance(asTime(record.timestamp));
    const payload = isObject(record.payload) ? record.payload : record;
    this.isBetweenTurns &&= payload.type === 'token_count';
    if (record.type === 'session_meta' || (record.type === undefined && 'id' in record)) {
      this.threads.readHeader(payload);
      this.enter(asText(payload.cwd));
    } else if (record.type === 'turn_context') {
      this.threads.startTurn(asText(payload.turn_id));
      this.enter(asText(payload.cwd));
    } else if (record.type === 'compacted') {
      this.addMessage('user', { kind: 'marker', what: 'compacted' });
    } else if (record.type === 'event_msg') {
      this.readEvent(payload);
    } else {
      this.readItem(payload);
    }
  }

  finish(): SessionLog[] {
    return this.threads.all.map((log) => ({
      ...log,
      events: [
        ...log.events.filter(({ key }) => !(this.hasUserStream && this.unconfirmed.has(key))),
        ...titleOf(this.source.path, log.session, this.threads.time),
      ],
    }));
  }

  private readEvent(event: Json): void {
    const item = event.type === 'item_completed' ? asObject(event.item) : event;
    const text = asText(item.message) || textOfContent(item.content);
    switch (item.type) {
      case 'task_started':
        this.hasUserStream = true;
        this.threads.startTurn(asText(item.turn_id));
        break;
      case 'task_complete':
        this.isBetweenTurns = this.hasUserStream;
        break;
      case 'user_message':
      case 'UserMessage':
        this.hasUserStream = true;
        this.addPrompt('user', text);
        break;
      case 'agent_message':
      case 'AgentMessage':
        this.addReply('user', text);
        break;
      case 'patch_apply_end':
      case 'FileChange':
        if (item.success === true || item.status === 'completed') this.addPatch(item);
        break;
      case 'turn_aborted':
        this.addMessage('user', { kind: 'marker', what: 'interrupted' });
        break;
      case 'thread_name_updated':
        this.addMessage('user', { kind: 'title', text: asText(item.thread_name), byUser: false });
    }
  }

  private readItem(item: Json): void {
    const type = asText(item.type);
    const id = asText(item.call_id);
    if (type === 'message') {
      const text = textOfContent(item.content);
      if (item.role === 'assistant') this.addReply('model', text);
      if (item.role !== 'user') return;
      if (text.startsWith('<environment_context>')) this.enter(elementText(text, 'cwd') ?? '');
      if (!text.startsWith('# AGENTS.md instructions')) this.addPrompt('model', text);
    } else if (type.endsWith('_call')) {
      this.calls.set(id, item);
      this.callTimes.set(id, this.threads.time);
    } else if (type.endsWith('_call_output')) {
      const call = this.calls.get(id);
      this.calls.delete(id);
      const patched = this.patchedByEvent.delete(id);
      if (!call) return;
      for (const happening of [
        ...readToolCall(call, item.output, this.folder),
        ...this.running.follow(call, item.output),
      ]) {
        const repeatsEvent = patched && !(happening.kind === 'tool' && happening.name === 'shell');
        if (!repeatsEvent) this.addEffect(id, happening);
      }
    }
  }

  private enter(folder: string): void {
    this.folder = folder || this.folder;
    addFolder(this.threads.current.log, folder);
  }

  private addPatch(item: Json): void {
    if (item.success === false) return;
    const id = asText(item.call_id) || asText(item.id);
    const edits = editsOfChanges(asObject(item.changes), this.folder, asText(this.calls.get(id)?.input));
    if (edits.length > 0) this.patchedByEvent.add(id);
    for (const edit of edits) this.addEffect(id, edit);
  }

  private addPrompt(stream: Stream, message: string): void {
    const heading = message.indexOf(REQUEST_HEADING);
    const request = heading < 0 ? message : message.slice(heading + REQUEST_HEADING.length);
    const text = withoutInjectedText(request.replace(/<\/?image\b[^<>]{0,200}>\n?/g, ''));
    if (!text) return;
    const form = this.threads.current.isSubagent ? 'brief' : 'typed';
    const key = this.keyOf(stream, `prompt ${text}`);
    if (stream === 'user') this.unconfirmed.delete(key);
    else if (!this.keys.has(key)) this.unconfirmed.add(key);
    this.add(key, { kind: 'prompt', form, text });
  }

  private addReply(stream: Stream, message: string): void {
    const plan = elementText(message, 'proposed_plan');
    if (plan) this.addMessage(stream, { kind: 'plan', text: plan, approved: false });
    else if (message.trim()) this.addMessage(stream, { kind: 'reply', text: message.trim() });
  }

  private addMessage(stream: Stream, happening: Happening): void {
    this.add(this.keyOf(stream, identityOf(happening)), happening);
  }

  private addEffect(callId: string, happening: Happening): void {
    this.add(hashOf(this.threads.current.id, callId, identityOf(happening)), happening, this.callTimes.get(callId));
  }

  /** Messages have no ids. The nth time that a text occurs in one stream is its nth time in the other, and in a replay. */
  private keyOf(stream: Stream, identity: string): number {
    const message = String(hashOf(this.threads.current.id, identity));
    const counter = hashOf(stream, message);
    const nth = tally(this.occurrences, counter);
    return hashOf(message, String(nth));
  }

  private add(key: number, happening: Happening, time = this.threads.time): void {
    if (this.keys.has(key)) return;
    this.keys.add(key);
    const { log, isSubagent } = this.threads.current;
    log.events.push({ ...happening, key, time, subagent: isSubagent || undefined });
  }
}
