import { tally } from '../../../support/collections';
import { asList, asObject, asText, asTime, isObject, textOfContent, type Json } from '../../../support/json';
import { hashOf } from '../../../text/hash';
import type { RecordReader, Source } from '../../agent';
import { identityOf } from '../../event-identity';
import { elementText } from '../../injected-text';
import { addFolder } from '../../log-builder';
import type { Happening, SessionLog } from '../../session';
import { thinkingOf } from '../../supplements';
import { agentMessageOf, briefIn, goalIn, promptIn, reportIn } from './messages';
import { originalOf, titleOf } from './side-files';
import { Threads } from './threads';
import { editsOfChanges, readMcpCall, readToolCall, RunningCommands } from './tools';

/** Most messages are recorded twice: as an item that the model saw, and as an event that the user saw. */
type Stream = 'model' | 'user';

export class CodexReader implements RecordReader {
  private readonly threads: Threads;
  private readonly calls = new Map<string, Json>();
  /** An edit is dated by its call: one command may write a file, commit it, and then run tests for minutes. */
  private readonly callTimes = new Map<string, number>();
  private readonly running = new RunningCommands();
  private readonly toldByEvent = new Set<string>();
  private readonly occurrences = new Map<number, number>();
  private readonly keys = new Set<number>();
  /** Prompts that only the model's stream holds. They are injected text, unless the file has no other stream. */
  private readonly unconfirmed = new Set<number>();
  private hasUserStream = false;
  private isBetweenTurns = false;
  private folder = '';
  /** The record's place in its thread, in the formats that count them. */
  private position?: number;
  /** The hash of the goal that the last prompt was. */
  private goal?: unknown;

  constructor(
    private readonly source: Source,
    state?: Json,
  ) {
    this.threads = new Threads({ session: source.name, time: asTime(state?.time) ?? source.modified });
    if (!state) return;
    this.threads.readHeader(asObject(state.header));
    this.enter(asText(state.folder));
    this.goal = state.goal;
    this.hasUserStream = this.isBetweenTurns = true;
    for (const [counter, nth] of asList(state.occurrences).map(asList))
      this.occurrences.set(Number(counter), Number(nth));
  }

  restingState(): Json | undefined {
    const { folder, threads, occurrences } = this;
    const header = this.isBetweenTurns && this.running.count === 0 ? threads.restingHeader() : undefined;
    return header && { header, folder, goal: this.goal, time: threads.time, occurrences: [...occurrences] };
  }

  read(record: Json): void {
    this.threads.advance(asTime(record.timestamp));
    const payload = isObject(record.payload) ? record.payload : record;
    this.position = typeof record.ordinal === 'number' ? record.ordinal : undefined;
    this.isBetweenTurns &&= payload.type === 'token_count';
    if (record.type === 'session_meta' || (record.type === undefined && 'id' in record)) {
      this.threads.readHeader(payload);
      this.enter(asText(payload.cwd));
      // A thread that is reverted goes on in a new file, from a place in the old one.
      const { end_ordinal_exclusive: position } = asObject(payload.history_base);
      if (typeof position === 'number') this.addMessage('user', { kind: 'rewind', position });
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
    return this.threads.all.map((log) => {
      const events = log.events.filter(({ key }) => !(this.hasUserStream && this.unconfirmed.has(key)));
      const continues = log.continues ?? (log.copied && originalOf(this.source.path, log.session));
      return { ...log, continues, events: [...events, ...titleOf(this.source.path, log.session, this.threads.time)] };
    });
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
      case 'agent_reasoning':
        this.addThinking('user', [item.text]);
        break;
      case 'Reasoning':
        this.addThinking('user', asList(item.summary_text));
        break;
      case 'mcp_tool_call_end':
      case 'McpToolCall':
        this.addMcpCall(item);
        break;
      case 'thread_rolled_back':
        if (typeof item.num_turns === 'number' && !this.threads.current.isSubagent)
          this.addMessage('user', { kind: 'rewind', turns: item.num_turns });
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
    } else if (type === 'reasoning') {
      const parts = [...asList(item.summary), ...asList(item.content)];
      this.addThinking(
        'model',
        parts.map((part) => asObject(part).text),
      );
    } else if (type === 'agent_message') {
      const message = agentMessageOf(item);
      if (message) this.addMessage('model', message);
    } else if (type.endsWith('_call')) {
      const brief = briefIn(item);
      if (brief) this.addEffect(id, brief);
      this.calls.set(id, item);
      this.callTimes.set(id, this.threads.time);
    } else if (type.endsWith('_call_output')) {
      const call = this.calls.get(id);
      this.calls.delete(id);
      const isTold = this.toldByEvent.delete(id);
      if (!call) return;
      for (const happening of [
        ...readToolCall(call, item.output, this.folder),
        ...this.running.follow(call, item.output),
      ]) {
        const repeatsEvent = isTold && (happening.kind !== 'tool' || happening.name === 'apply_patch');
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
    if (edits.length > 0) this.toldByEvent.add(id);
    for (const edit of edits) this.addEffect(id, edit);
  }

  private addMcpCall(item: Json): void {
    const id = asText(item.call_id) || asText(item.id);
    // The call's own output has the same effects, but does not show whether it failed.
    if (this.calls.has(id)) this.toldByEvent.add(id);
    for (const effect of readMcpCall(item, this.folder)) this.addEffect(id, effect);
  }

  private addPrompt(stream: Stream, message: string): void {
    const [goal, report] = [goalIn(message), reportIn(message)];
    if (report) return this.addMessage(stream, report);
    if (goal) return this.addGoal(stream, goal);
    const prompt = promptIn(message, this.threads.current.isSubagent ? 'brief' : 'typed');
    if (!prompt) return;
    const key = this.keyOf(stream, `prompt ${prompt.text}`);
    if (stream === 'user') {
      this.unconfirmed.delete(key);
      this.goal = undefined;
    } else if (!this.keys.has(key)) this.unconfirmed.add(key);
    this.add(key, prompt);
  }

  /** The turns that Codex starts by itself towards one goal count as one, until the user says something else. */
  private addGoal(stream: Stream, text: string): void {
    if (this.goal === hashOf(text) || this.threads.current.isSubagent) return;
    this.goal = hashOf(text);
    this.add(this.keyOf(stream, `goal ${text}`), { kind: 'prompt', form: 'typed', text });
  }

  private addReply(stream: Stream, message: string): void {
    const plan = elementText(message, 'proposed_plan');
    if (plan) this.addMessage(stream, { kind: 'plan', text: plan, approved: false });
    else if (message.trim()) this.addMessage(stream, { kind: 'reply', text: message.trim() });
  }

  /** A summary that is only a heading says what the model is doing, and never why. */
  private addThinking(stream: Stream, parts: readonly unknown[]): void {
    for (const thinking of parts.flatMap(thinkingOf))
      if (!/^\*\*[^*\n]*\*\*(?:\s*<!-- -->)?$/.test(thinking.text)) this.addMessage(stream, thinking);
  }

  private addMessage(stream: Stream, happening: Happening): void {
    this.add(this.keyOf(stream, identityOf(happening)), happening);
  }

  private addEffect(callId: string, happening: Happening): void {
    this.add(hashOf(this.threads.current.id, callId, identityOf(happening)), happening, this.callTimes.get(callId));
  }

  /** Messages have no ids. The nth time that a text occurs in one stream is its nth time in the other, and in a replay. */
  private keyOf(stream: Stream, identity: string): number {
    const message = String(hashOf(this.threads.current.scope, identity));
    const counter = hashOf(stream, message);
    const nth = tally(this.occurrences, counter);
    return hashOf(message, String(nth));
  }

  private add(key: number, happening: Happening, time = this.threads.time): void {
    if (this.keys.has(key)) return;
    this.keys.add(key);
    const thread = this.threads.current;
    const { log, isSubagent, role, brief } = thread;
    const isBrief = happening.kind === 'prompt' && happening.form === 'brief';
    if (role === 'internal') {
      (log.retracted ??= []).push(key);
      return;
    }
    if (this.threads.isInImportedTurn) (log.copied ??= []).push(key);
    if (isBrief && isSubagent) thread.brief = key;
    log.events.push({
      ...(role === 'reviewer' && happening.kind === 'reply'
        ? { kind: 'report', text: happening.text, from: 'review' }
        : happening),
      ...(happening.kind === 'prompt' && !isBrief && { position: this.position }),
      key,
      time,
      cause: isBrief ? undefined : brief,
      subagent: isSubagent || isBrief || undefined,
    });
  }
}
