import { asList, asObject, asText, asTime, type Json } from '../../../support/json';
import { hashOf } from '../../../text/hash';
import type { RecordReader, Source } from '../../agent';
import { resolvedIn } from '../../edits/edit-paths';
import { LogBuilder } from '../../log-builder';
import type { Happening, SessionLog, Thinking } from '../../session';
import { foldersNamedIn, thoughtsOf, utteranceOf, type Utterance } from './messages';
import { parentSessionOf, projectFolderOf } from './project-folder';
import { isFinished, pathsIn, ToolReader } from './tools';

interface Message {
  id: string;
  time?: number;
  utterance?: Utterance;
  thinking: Thinking[];
  /** The user went back to before this message. Only a message that stands for a `$rewindTo` has it. */
  rewoundTo?: string;
  /** Written from the history that is sent to the model, so it may repeat an earlier message under a new id. */
  isReplayed: boolean;
  calls: { id: string; time?: number; happenings: Happening[] }[];
}

/**
 * Reads the JSON document and the JSON Lines that replaced it. `$rewindTo` and `$set.messages` take messages from the
 * model's history, but their edits may well still be on disk, so nothing is ever taken out here.
 */
export class GeminiReader implements RecordReader {
  private header?: Json;
  private summary = '';
  private folder?: string;
  private latest?: Message;
  private readonly messages = new Map<string, Message>();
  private readonly finishedCalls = new Set<number>();
  private readonly mentionedPaths = new Set<string>();
  private readonly tools = new ToolReader();

  constructor(private readonly source: Source) {}

  read(record: Json): void {
    if (typeof record.id === 'string') return this.readMessage(record, false);
    if (typeof record.$rewindTo === 'string') {
      const id = `rewind ${this.messages.size} ${record.$rewindTo}`;
      this.messages.set(id, { id, rewoundTo: record.$rewindTo, thinking: [], isReplayed: false, calls: [] });
    }
    const isHeader = typeof record.sessionId === 'string';
    if (isHeader) this.header ??= record;
    const { summary, directories, messages } = isHeader ? record : asObject(record.$set);
    this.summary = asText(summary) || this.summary;
    for (const folder of asList(directories)) this.mentionedPaths.add(asText(folder));
    for (const message of asList(messages)) this.readMessage(asObject(message), !isHeader);
  }

  finish(): SessionLog[] {
    const { sessionId, projectHash, kind, startTime } = this.header ?? {};
    const subagent = kind === 'subagent';
    const session = (subagent && parentSessionOf(this.source.path)) || asText(sessionId) || this.source.name;
    this.folder ??= projectFolderOf(asText(projectHash), this.source, this.mentionedPaths);
    const builder = new LogBuilder('gemini-cli', session, this.source).enter(this.folder).at(asTime(startTime));
    const said = new Set<string>();
    // For each message, the key of the prompt whose turn was the current one before it.
    const promptsBefore = new Map<string, number>();
    let prompt = 0;
    for (const { id, time, utterance, thinking, rewoundTo, isReplayed, calls } of this.messages.values()) {
      promptsBefore.set(id, prompt);
      builder.at(time).add(id, thinking, { subagent });
      const to = subagent ? undefined : promptsBefore.get(rewoundTo ?? '');
      if (to !== undefined) builder.add(id, { kind: 'rewind', to: (prompt = to) });
      if (utterance?.kind === 'marker') {
        if (!subagent) builder.add(id, utterance);
      } else if (utterance && !(isReplayed && said.has(utterance.text))) {
        said.add(utterance.text);
        const isBrief = subagent && utterance.kind === 'prompt';
        builder.add(id, isBrief ? { ...utterance, form: 'brief' } : utterance, { subagent });
        if (utterance.kind === 'prompt' && utterance.text) prompt = builder.log.events.at(-1)?.key ?? prompt;
      }
      for (const call of calls) builder.at(call.time).add(`${id} ${call.id}`, call.happenings, { subagent });
    }
    if (!subagent) builder.title(this.summary);
    // Paths are resolved last, so that keys are the same whether or not the folder is known.
    const [folder = ''] = builder.log.folders;
    return [{ ...builder.log, events: builder.log.events.map((event) => resolvedIn(folder, event)) }];
  }

  private readMessage(record: Json, isFromHistory: boolean): void {
    const id = asText(record.id);
    if (!id) return this.source.report('a message without an id was skipped');
    const known = this.messages.get(id);
    const message = known ?? this.addMessage(id, record, isFromHistory);
    // The history holds a message as the model sees it, which may be masked or shortened.
    if (known && !isFromHistory && record.type === 'gemini') known.utterance = utteranceOf(record);
    if (!isFromHistory && asList(record.thoughts).length > 0) message.thinking = thoughtsOf(record);
    for (const [at, call] of asList(record.toolCalls).map(asObject).entries()) {
      const callId = asText(call.id) || `${id} ${at}`;
      // Some models number their calls from the start in every turn.
      const identity = hashOf(callId, JSON.stringify(call.args ?? null));
      if (!isFinished(call) || this.finishedCalls.has(identity)) continue;
      this.finishedCalls.add(identity);
      for (const path of pathsIn(call)) this.mentionedPaths.add(path);
      message.calls.push({ id: callId, time: asTime(call.timestamp), happenings: this.tools.read(call) });
    }
  }

  private addMessage(id: string, record: Json, isFromHistory: boolean): Message {
    // A reply that a model has just given names it. One that does not gives away the prompt before it as well.
    const isReplayedReply = record.type === 'gemini' && Array.isArray(record.content) && record.model === undefined;
    const utterance = utteranceOf(record);
    if (isReplayedReply && !isFromHistory && this.latest?.utterance?.kind === 'prompt') this.latest.isReplayed = true;
    for (const folder of foldersNamedIn(record)) this.mentionedPaths.add(folder);
    const isReplayed = isFromHistory || isReplayedReply;
    this.latest = { id, time: asTime(record.timestamp), utterance, thinking: [], isReplayed, calls: [] };
    this.messages.set(id, this.latest);
    return this.latest;
  }
}
