import { posix } from 'node:path';
import { asObject, asText, type Json } from '../../../support/json';
import { pathOfUri } from '../../editors/uri';

export interface ReplyText {
  /** Names what came before it, which stays the same while the text grows. */
  after: string;
  position: number;
  text: string;
}

const BARE_FENCE = /^`{3,} *$/m;

export const markdownOf = (value: unknown): string => asText(value) || asText(asObject(value).value);

/** A file or symbol that is shown as a link in mid-sentence. */
function referenceText({ name, inlineReference }: Json): string {
  const target = asObject(inlineReference);
  const label = asText(name) || asText(target.name) || posix.basename(pathOfUri(target.uri ?? inlineReference));
  return label && `\`${label}\``;
}

function textOf(part: Json): string {
  if (part.kind === undefined) return asText(part.value);
  if (part.kind === 'markdownContent' || part.kind === 'markdownVuln') return markdownOf(part.content);
  return part.kind === 'inlineReference' ? referenceText(part) : '';
}

/** Without a last line that opens a code block. */
function withoutOpenFence(text: string): string {
  const lines = text.trimEnd().split('\n');
  const isFence = (line = ''): boolean => line.trimStart().startsWith('```');
  const isOpen = isFence(lines.at(-1)) && lines.filter((line) => isFence(line)).length % 2 === 1;
  return isOpen ? lines.slice(0, -1).join('\n') : text;
}

/** The stretches of text between a response's tool calls and edits. An edit is shown in a code block, which is left out. */
export function repliesOf(parts: readonly Json[]): ReplyText[] {
  const replies: ReplyText[] = [];
  let reply: ReplyText | undefined;
  let [lastCall, editsSince, isInEditBlock] = ['', 0, false];
  parts.forEach((part, position) => {
    if (part.kind === 'toolInvocationSerialized') {
      [reply, lastCall, editsSince] = [undefined, asText(part.toolCallId) || `part ${position}`, 0];
    } else if (part.kind === 'codeblockUri' && part.isEdit === true) {
      [reply, editsSince, isInEditBlock] = [undefined, editsSince + 1, true];
    } else if (part.kind === 'thinking' && reply && !reply.text.endsWith('\n')) {
      reply.text += '\n\n';
    }
    let text = textOf(part);
    if (!text) return;
    const closing = isInEditBlock ? BARE_FENCE.exec(text) : null;
    if (closing) text = text.slice(closing.index + closing[0].length);
    isInEditBlock = false;
    if (!text.trim() && !reply) return;
    if (!reply) replies.push((reply = { after: `${lastCall} ${editsSince}`, position, text: '' }));
    reply.text += text;
  });
  return replies
    .map((each) => ({ ...each, text: withoutOpenFence(each.text).trim() }))
    .filter(({ text }) => /[^`\s]/.test(text));
}
