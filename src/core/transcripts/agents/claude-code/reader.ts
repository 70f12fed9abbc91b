import { asList, asObject, asText, asTime, textOfContent, type Json } from '../../../support/json';
import { hashOf } from '../../../text/hash';
import type { RecordReader, Source } from '../../agent';
import { identityOf } from '../../event-identity';
import { withoutInjectedText } from '../../injected-text';
import { addFolder, emptyLog } from '../../log-builder';
import type { Happening, SessionLog } from '../../session';
import { readUserText } from './prompts';
import { readToolCall, type FinishedCall } from './tools';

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
  private prompts = 0;

  constructor({ name, modified }: Source, state: Json = {}) {
    this.session = asText(state.session) || name;
    this.time = asTime(state.time) ?? modified;
    this.folder = asText(state.folder);
    this.queued = state.queued;
    for (const folder of asList(state.folders)) addFolder(this.log(), asText(folder));
  }

  restingState(): Json | undefined {
    const waiting = [...[...this.calls.values()].flat(), ...this.earlyResults.values()];
    if (this.summaries.size > 0 || waiting.some(({ prompts }) => this.prompts - prompts < PROMPTS_OF_PATIENCE))
      return undefined;
    const { session, time, folder, queued } = this;
    return { session, time, folder, queued, folders: this.logs.get(session)?.folders };
  }

  read(record: Json): void {
    this.session = asText(record.sessionId) || this.session;
    this.time = asTime(record.timestamp) ?? this.time;
    this.folder = asText(record.cwd) || this.folder;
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
      case 'progress':
        this.readProgress(asObject(record.data));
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
    const said = results.length === 0 ? readUserText(record, textOfContent(content)) : undefined;
    if (!said) return;
    const repeated = said.kind === 'prompt' && this.queued !== undefined && hashOf(said.text) === this.queued;
    if (said.kind === 'prompt')
      [this.queued, this.prompts] = [undefined, this.prompts + Number(record.isSidechain !== true)];
    if (!repeated) this.add(record, said);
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
    const { content, model } = asObject(record.message);
    const text = textOfContent(content).trim();
    if (text && model !== '<synthetic>') this.add(record, { kind: 'reply', text });
    for (const block of asList(content).map(asObject)) {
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
      const early = this.earlyResults.get(id);
      this.earlyResults.delete(id);
      this.calls.set(id, [...(this.calls.get(id) ?? []), ...(early ? [] : [call])]);
      if (early) this.finishCall(record, call, early);
    }
  }

  private readAttachment(record: Json): void {
    const attachment = asObject(record.attachment);
    if (attachment.type !== 'queued_command' || attachment.commandMode !== 'prompt') return;
    const text = withoutInjectedText(textOfContent(attachment.prompt));
    this.queued = hashOf(text);
    if (text) this.add(record, { kind: 'prompt', form: 'queued', text });
  }

  /** Some versions repeat a subagent's lines inside the parent's file. */
  private readProgress(data: Json): void {
    const inner = asObject(data.message);
    if (data.type === 'agent_progress' && (inner.type === 'user' || inner.type === 'assistant')) {
      this.read({ ...inner, sessionId: this.session, isSidechain: true });
    }
  }

  private addTitle(text: string, byUser: boolean): void {
    if (!text) return;
    const key = hashOf(this.session, 'title', text, String(byUser));
    this.log().events.push({ kind: 'title', text, byUser, key, time: this.time });
  }

  private add(record: Json, happening: Happening, identity?: string, time = this.time): void {
    const log = this.log();
    addFolder(log, this.folder);
    log.branch ||= asText(record.gitBranch) || undefined;
    const key = hashOf(identity ?? `${asText(record.uuid) || this.session} ${this.time}`, identityOf(happening));
    log.events.push({ ...happening, key, time, subagent: record.isSidechain === true || undefined });
  }

  private log(): SessionLog {
    const log = this.logs.get(this.session) ?? emptyLog('claude-code', this.session);
    this.logs.set(this.session, log);
    return log;
  }
}
