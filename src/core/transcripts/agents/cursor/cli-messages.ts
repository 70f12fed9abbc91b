import { tally } from '../../../support/collections';
import { asList, asObject, asText, isObject, textOfContent, type Json } from '../../../support/json';
import { elementText } from '../../injected-text';
import type { Chat } from './chat';
import { hunksOfDiffString } from './diffs';
import { isSummary, timeOfPrompt, typedPartOf } from './prompts';
import { happeningsOf, inputOf, type Call } from './tools';

const optionsOf = ({ providerOptions }: Json): Json => asObject(asObject(providerOptions).cursor);
const textIfAny = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

/** `text` is what the model was told. Older versions have nothing else. */
function resultOf(text: string, { output, isError }: Json): Partial<Call> {
  const { success, failure, ...others } = asObject(output);
  const code = /^Exit code: (-?\d+)/.exec(text)?.[1];
  if (isObject(failure) || (code && code !== '0')) return { error: text || 'It failed.', exited: true };
  const hasFailed = isObject(success)
    ? isError === true
    : isError === true || Object.values(others).some(isObject) || /^(?:error|(?:\w+ )?rejected|failed)\b/i.test(text);
  if (hasFailed) return { error: text || 'It failed.' };
  const { beforeFullFileContent, afterFullFileContent, diffString, answers } = asObject(success);
  return {
    before: textIfAny(beforeFullFileContent),
    after: textIfAny(afterFullFileContent),
    hunks: hunksOfDiffString(asText(diffString)),
    answers,
  };
}

/** The messages of a command-line chat, as the model got them. */
export class CliMessages {
  private readonly running = new Map<unknown, Call>();
  private readonly repeats = new Map<string, number>();
  private turn = '';

  constructor(
    private readonly chat: Chat,
    private readonly chatId: string,
  ) {}

  /** `hash` is that of the message's content, which another chat or turn can have as well. */
  read(hash: string, message: Json): void {
    const { role, content } = message;
    const blocks = asList(content).map(asObject);
    const text = textOfContent(typeof content === 'string' ? content : blocks.filter(({ type }) => type === 'text'));
    const id = `${this.chatId} ${this.turn} ${hash}`;
    if (role === 'user') this.readUser(`${this.chatId} ${hash}`, text, optionsOf(message));
    if (role === 'assistant') this.chat.add(id, [{ kind: 'reply', text }]);
    for (const [at, block] of blocks.entries()) {
      if (block.type === 'tool-call')
        this.running.set(block.toolCallId, { name: asText(block.toolName), input: inputOf(block.args ?? block.input) });
      const call = block.type === 'tool-result' && this.running.get(block.toolCallId);
      if (!call) continue;
      const details = optionsOf(block).highLevelToolCallResult ?? optionsOf(message).highLevelToolCallResult;
      const finished = { ...call, output: asText(block.result), ...resultOf(asText(block.result), asObject(details)) };
      this.chat.add(`${id} ${at}`, happeningsOf(finished, this.chat.builder.log.folders[0] ?? ''));
      this.running.delete(block.toolCallId);
    }
  }

  private readUser(id: string, message: string, options: Json): void {
    if (options.isSummary === true || isSummary(message)) {
      this.chat.add(id, [{ kind: 'marker', what: 'compacted' }]);
      return;
    }
    this.chat.builder.enter(/^Workspace Path: (.+)/m.exec(elementText(message, 'user_info') ?? '')?.[1]);
    // The rest is rules and facts about the machine, in ever new shapes.
    const text = message.includes('<user_query>') ? typedPartOf(message) : '';
    if (!text) return;
    // Older versions give a prompt no id of its own, so one that is typed twice has the same hash.
    const nth = options.requestId ? 1 : tally(this.repeats, id);
    this.turn = `${id} ${nth}`;
    this.chat.builder.at(timeOfPrompt(message));
    this.chat.prompt(this.turn, text);
  }
}
