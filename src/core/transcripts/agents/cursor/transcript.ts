import { tally } from '../../../support/collections';
import { asList, asObject, asText, textOfContent, type Json } from '../../../support/json';
import { hashOf } from '../../../text/hash';
import type { RecordReader, Source } from '../../agent';
import type { Happening, SessionLog } from '../../session';
import { Chat } from './chat';
import { pathOf } from './edits';
import { ProjectFolder } from './project-folder';
import { isSummary, timeOfPrompt, typedPartOf } from './prompts';
import { happeningsOf, inputOf, workingFolderOf, type Call } from './tools';

const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/i;

/** The id is nowhere but in the path, and a copy's name may have more around it. */
function identityOf({ path, name }: Source): { id: string; parent?: string } {
  const [folder, above] = path.split(/[\\/]/).reverse().slice(1);
  return { id: UUID.exec(name)?.[0] ?? name, parent: folder === 'subagents' ? above : undefined };
}

/** A file of `agent-transcripts`, as JSON Lines or text. It has no results, so no edit in it is confirmed. */
export class Transcript {
  private readonly id: string;
  private readonly chat: Chat;
  private readonly folder: ProjectFolder;
  private readonly repeats = new Map<number, number>();
  private turn = '';
  private running: Call[] = [];

  constructor(source: Source) {
    const identity = identityOf(source);
    this.id = identity.id;
    this.chat = new Chat(identity, source, { secondHand: 1 });
    this.folder = new ProjectFolder(source.path, source.roots);
  }

  user(message: string): void {
    this.settle();
    this.chat.builder.at(timeOfPrompt(message));
    if (isSummary(message)) this.add([{ kind: 'marker', what: 'compacted' }], 'compacted');
    const text = typedPartOf(message);
    if (!text) return;
    this.turn = this.idOf('prompt', text);
    this.chat.prompt(this.turn, text);
  }

  assistant(message: string, calls: readonly Call[]): void {
    this.settle();
    const text = message.replace(/^\[REDACTED\]$/gm, '').trim();
    if (text) this.add([{ kind: 'reply', text }], text);
    for (const { input } of calls)
      for (const path of [pathOf(input), workingFolderOf(input), asText(input.target_directory)])
        this.folder.consider(path);
    this.running = [...calls];
  }

  /** That the transcript goes on is the only sign that calls have finished. */
  settle(): void {
    for (const call of this.running.splice(0)) {
      const happenings = happeningsOf(call, this.folder.path);
      const { command, patch, contents, new_string: replacement } = call.input;
      const written = [command, patch, contents, replacement].map((each) => asText(each).trim());
      this.add(happenings, call.name, pathOf(call.input), ...written);
    }
  }

  interrupt(): void {
    this.add([{ kind: 'marker', what: 'interrupted' }], 'interrupted');
  }

  logs(): SessionLog[] {
    return [this.chat.builder.enter(this.folder.path).log];
  }

  private add(happenings: readonly Happening[], ...content: string[]): void {
    this.chat.add(this.idOf(this.turn, ...content), happenings);
  }

  /** By content, not by position: Cursor writes the file anew when the user goes back to an earlier message. */
  private idOf(...content: string[]): string {
    const hash = hashOf(...content);
    const nth = tally(this.repeats, hash);
    return `${this.id} ${hash} ${nth}`;
  }
}

export class TranscriptRecords implements RecordReader {
  private readonly transcript: Transcript;

  constructor(source: Source) {
    this.transcript = new Transcript(source);
  }

  read({ role, message, type, status, error }: Json): void {
    const { content } = asObject(message);
    const blocks = asList(content).map(asObject);
    const text = textOfContent(typeof content === 'string' ? content : blocks.filter((each) => each.type === 'text'));
    if (role === 'user') {
      this.transcript.user(text);
    } else if (role === 'assistant') {
      const uses = blocks.filter((block) => block.type === 'tool_use');
      this.transcript.assistant(
        text,
        uses.map(({ name, input }) => ({ name: asText(name), input: inputOf(input) })),
      );
    } else if (type === 'turn_ended') {
      this.transcript.settle();
      if (status === 'aborted' || asText(error).startsWith('User aborted')) this.transcript.interrupt();
    }
  }

  finish(): SessionLog[] {
    return this.transcript.logs();
  }
}
