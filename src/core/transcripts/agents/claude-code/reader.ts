import { asList, asObject, asText, asTime, textOfContent, type Json } from '../../../support/json';
import { hashOf } from '../../../text/hash';
import type { RecordReader, Source } from '../../agent';
import { identityOf } from '../../event-identity';
import { isSessionCommand } from '../../housekeeping';
import { withoutInjectedText } from '../../injected-text';
import { addFolder, emptyLog } from '../../log-builder';
import type { Happening, Prompt, SessionLog } from '../../session';
import { documentOf, thinkingOf } from '../../supplements';
import { LineTree } from './line-tree';
import { PromptQueue } from './prompt-queue';
import { agentMessagesIn, keyOfBrief, readUserText } from './prompts';
import { briefIn, readToolCall, type FinishedCall } from './tools';

type StartedCall = Pick<FinishedCall, 'name' | 'input' | 'folder'> & {
  identity: string;
  time: number;
  prompts: number;
};
type CallResult = Pick<FinishedCall, 'error' | 'output' | 'details'> & { prompts: number };

/** An id this long is unique by itself. Shorter ones were made up, or blanked by a redactor. */
const UNIQUE_ID_LENGTH = 20;
/** A call that has had no result for this many prompts never will. */
const PROMPTS_OF_PATIENCE = 2;

/** The brief behind a subagent's line, which `readProgress` has noted on it. */
const startedBy = (line: Json): number | undefined => (typeof line.startedBy === 'number' ? line.startedBy : undefined);

export class ClaudeCodeReader implements RecordReader {
  private readonly logs = new Map<string, SessionLog>();
  private readonly calls = new Map<string, StartedCall[]>();
  /** A quick tool's result is sometimes written before the call. */
  private readonly earlyResults = new Map<string, CallResult>();
  private readonly summaries = new Map<string, string>();
  private session: string;
  private time: number;
  private folder: string;
  /** The hash of a prompt typed in mid-turn, which some versions repeat as an ordinary one. */
  private queued?: unknown;
  private readonly queue = new PromptQueue();
  private prompts = 0;
  private readonly tree: LineTree;
  private isNewLine = true;
  /** By a subagent's id, the key of the brief that it is working on. */
  private readonly briefs = new Map<string, number>();
  /** The line of a slash command. Old versions do not flag the template that they add below it. */
  private command?: { id: unknown; time: number };

  constructor({ name, modified }: Source, state: Json = {}) {
    this.session = asText(state.session) || name;
    this.time = asTime(state.time) ?? modified;
    this.folder = asText(state.folder);
    this.queued = state.queued;
    this.tree = new LineTree(state.tree);
    for (const [agent, key] of asList(state.briefs).map(asList)) this.briefs.set(asText(agent), Number(key));
    for (const folder of asList(state.folders)) addFolder(this.log(), asText(folder));
  }

  restingState(): Json | undefined {
    const waiting = [...[...this.calls.values()].flat(), ...this.earlyResults.values()];
    if (
      this.summaries.size > 0 ||
      this.queue.holdsPrompts ||
      waiting.some(({ prompts }) => this.prompts - prompts < PROMPTS_OF_PATIENCE)
    )
      return undefined;
    const { session, time, folder, queued } = this;
    const folders = this.logs.get(session)?.folders;
    return { session, time, folder, queued, folders, tree: this.tree.state(), briefs: [...this.briefs] };
  }

  read(record: Json): void {
    this.session = asText(record.sessionId) || this.session;
    this.time = asTime(record.timestamp) ?? this.time;
    this.folder = asText(record.cwd) || this.folder;
    if (record.isSidechain !== true) this.isNewLine = this.tree.enter(record);
    switch (record.type) {
      case 'user':
        this.readUser(record);
        break;
      case 'assistant':
        this.readAssistant(record);
        break;
      case 'attachment':
        this.readAttachment(record);
        break;
      case 'queue-operation':
        this.queue.read(record, this.time);
        break;
      case 'progress':
        this.readProgress(record);
        break;
      case 'summary':
        this.summaries.set(asText(record.leafUuid), asText(record.summary));
        break;
      case 'ai-title':
      case 'custom-title':
        this.addTitle(asText(record.customTitle) || asText(record.aiTitle), record.type === 'custom-title');
    }
    // A summary may describe another file's session, so it counts only where its leaf turns up.
    this.addTitle(this.summaries.get(asText(record.uuid)) ?? '', false);
  }

  finish(): SessionLog[] {
    return [...this.logs.values()];
  }

  private readUser(record: Json): void {
    const { content } = asObject(record.message);
    const results = asList(content)
      .map(asObject)
      .filter((block) => block.type === 'tool_result');
    for (const result of results) this.readResult(record, result);
    if (results.length > 0) return;
    const message = textOfContent(content);
    for (const each of agentMessagesIn(record, message)) this.add(record, each);
    const said = readUserText(record, message);
    if (said?.kind === 'prompt') this.readPrompt(record, said);
    else if (said) this.add(record, said);
  }

  private readPrompt(record: Json, prompt: Prompt): void {
    const isTemplate = this.command?.id === record.parentUuid && this.command?.time === this.time;
    const isCommand = prompt.form === 'command';
    this.command = isCommand ? { id: record.uuid, time: this.time } : undefined;
    const isRepeated = this.queued !== undefined && hashOf(prompt.text) === this.queued;
    [this.queued, this.prompts] = [undefined, this.prompts + Number(record.isSidechain !== true)];
    if (record.isSidechain !== true) this.queue.startTurn(prompt.text);
    if (isRepeated || (isCommand ? isSessionCommand(prompt.text) : isTemplate)) this.retract(record, prompt);
    else this.add(record, prompt);
  }

  private readResult(record: Json, block: Json): void {
    const id = asText(block.tool_use_id);
    const output = textOfContent(block.content);
    const result = {
      error: block.is_error === true ? output : undefined,
      output,
      details: asObject(record.toolUseResult),
      prompts: this.prompts,
    };
    const call = this.calls.get(id)?.shift();
    if (call) this.finishCall(record, call, result);
    else if (!this.calls.has(id)) this.earlyResults.set(id, result);
  }

  /** An edit is dated by its call: one command may write a file, commit it, and then run tests for minutes. */
  private finishCall(record: Json, call: StartedCall, result: CallResult): void {
    for (const happening of readToolCall({ ...call, ...result })) {
      this.add(record, happening, call.identity, happening.kind === 'prompt' ? this.time : call.time);
    }
  }

  private readAssistant(record: Json): void {
    for (const { text, time } of record.isSidechain === true ? [] : this.queue.unrecorded()) {
      this.queued = hashOf(text);
      this.add(record, { kind: 'prompt', form: 'queued', text }, `queued ${time}`, time);
    }
    const { content, model } = asObject(record.message);
    const blocks = asList(content).map(asObject);
    for (const thinking of blocks.flatMap((block) => thinkingOf(block.thinking))) this.add(record, thinking);
    const text = textOfContent(content).trim();
    if (text && model !== '<synthetic>') this.add(record, { kind: 'reply', text });
    for (const block of blocks) {
      if (block.type !== 'tool_use') continue;
      const id = asText(block.id);
      const identity = id.length >= UNIQUE_ID_LENGTH ? id : `${id} ${this.time}`;
      const call = {
        name: asText(block.name),
        input: asObject(block.input),
        folder: this.folder,
        identity,
        time: this.time,
        prompts: this.prompts,
      };
      const brief = briefIn(call.name, call.input);
      if (brief)
        this.push({ ...record, isSidechain: true }, brief, keyOfBrief(identity), this.time, this.causeOf(record));
      const early = this.earlyResults.get(id);
      this.earlyResults.delete(id);
      this.calls.set(id, [...(this.calls.get(id) ?? []), ...(early ? [] : [call])]);
      if (early) this.finishCall(record, call, early);
    }
  }

  private readAttachment(record: Json): void {
    const attachment = asObject(record.attachment);
    const file = asText(asObject(asObject(attachment.content).file).content);
    if (attachment.type === 'file')
      for (const each of documentOf(this.folder, asText(attachment.filename), file)) this.add(record, each);
    if (attachment.type !== 'queued_command') return;
    const message = textOfContent(attachment.prompt);
    // A report that arrives in mid-turn does not take the agent back to the work that it is about.
    for (const each of agentMessagesIn(attachment, message))
      this.add(record, each.kind === 'report' ? { ...each, brief: undefined } : each);
    if (attachment.commandMode !== 'prompt') return;
    const queued = { kind: 'prompt', form: 'queued', text: withoutInjectedText(message) } as const;
    const typed = readUserText(attachment, message);
    this.queue.recorded(queued.text);
    if (typed?.kind !== 'prompt') return this.retract(record, queued);
    this.queued = hashOf(queued.text);
    this.add(record, { ...typed, ...queued });
  }

  /** Some versions repeat a subagent's lines inside the parent's file, at times long after the turn that they are part of. */
  private readProgress({ data, parentToolUseID }: Json): void {
    const { type, message, agentId } = asObject(data);
    const inner = asObject(message);
    if (type !== 'agent_progress' || (inner.type !== 'user' && inner.type !== 'assistant')) return;
    const call = asText(parentToolUseID);
    const startedBy = call.length >= UNIQUE_ID_LENGTH ? keyOfBrief(call) : undefined;
    this.read({ ...inner, sessionId: this.session, isSidechain: true, agentId, startedBy });
  }

  private addTitle(text: string, byUser: boolean): void {
    if (!text) return;
    const key = hashOf(this.session, 'title', text, String(byUser));
    this.log().events.push({ kind: 'title', text, byUser, key, time: this.time });
  }

  private add(record: Json, happening: Happening, identity?: string, time = this.time): void {
    const key = this.keyOf(record, happening, identity);
    if (happening.kind !== 'prompt') return this.push(record, happening, key, time, this.causeOf(record));
    if (happening.form === 'brief') {
      this.briefs.set(asText(record.agentId), key);
    } else if (happening.form === 'queued') {
      this.tree.addQueuedPrompt(key);
    } else if (this.isNewLine) {
      const to = this.tree.addPrompt(key);
      if (to !== undefined) this.add(record, { kind: 'rewind', to });
    }
    this.push(record, happening, key, time, startedBy(record));
  }

  private push(record: Json, happening: Happening, key: number, time: number, cause: number | undefined): void {
    const log = this.log();
    addFolder(log, this.folder);
    log.branch ||= asText(record.gitBranch) || undefined;
    log.events.push({ ...happening, key, time, cause, subagent: record.isSidechain === true || undefined });
  }

  private retract(record: Json, happening: Happening): void {
    (this.log().retracted ??= []).push(this.keyOf(record, happening));
  }

  private keyOf(record: Json, happening: Happening, identity?: string): number {
    return hashOf(identity ?? `${asText(record.uuid) || this.session} ${this.time}`, identityOf(happening));
  }

  private causeOf(record: Json): number | undefined {
    return record.isSidechain === true
      ? (startedBy(record) ?? this.briefs.get(asText(record.agentId)))
      : this.tree.cause;
  }

  private log(): SessionLog {
    const log = this.logs.get(this.session) ?? emptyLog('claude-code', this.session);
    this.logs.set(this.session, log);
    return log;
  }
}
