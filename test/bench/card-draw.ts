import fs from 'node:fs';
import { join } from 'node:path';
import { parseSymbols } from '../../src/core/code/symbols';
import type { Target } from '../../src/core/code/target';
import type { Memory } from '../../src/core/memory';
import { hashOf } from '../../src/core/text/hash';

const MAX_CODE_LINES = 25;

export interface Drawn {
  /** `FILE#SYMBOL` */
  name: string;
  target: Target;
  code: string;
}

/** Functions of which transcripts explain at least half the lines, in an order that the seed decides. */
export async function drawFunctions(memory: Memory, paths: readonly string[], seed: string): Promise<Drawn[]> {
  const pool: Drawn[] = [];
  for (const path of paths) {
    const { ranges } = await memory.blame({ path });
    const text = fs.readFileSync(join(memory.root(), path), 'utf8');
    for (const { kind, qualifiedName, start, end } of (ranges.length > 0 && (await parseSymbols(path, text))) || []) {
      const lines = text.split('\n').slice(start - 1, end);
      const claimed = lines.filter((_, at) =>
        ranges.some((each) => each.start <= start + at && start + at <= each.end),
      );
      if (kind !== 'function' || claimed.length * 2 < lines.length) continue;
      const code = lines.slice(0, MAX_CODE_LINES).join('\n');
      pool.push({ name: `${path}#${qualifiedName}`, target: { path, around: { start, end } }, code });
    }
  }
  return pool.sort((a, b) => hashOf(a.name, seed) - hashOf(b.name, seed));
}

/** The card, the code and the conversation behind it, for whoever judges the card. */
export async function sheetOf(memory: Memory, { name, target, code }: Drawn): Promise<string> {
  const card = await memory.card(target);
  const rows = card?.rows.map(({ label, text, remark }) => `${label}: ${text}${remark ? ` (${remark})` : ''}`) ?? [];
  const { session, turn = 0 } = card?.conversation ?? {};
  const turns = session === undefined ? [] : (await memory.conversation(session)).conversation.slice(0, turn).slice(-3);
  const talk = turns.flatMap(({ number, prompt, steps }) => [
    `USER, turn ${number}: ${prompt}`,
    ...steps.flatMap((step) =>
      step.kind === 'edit' ? `[edits ${step.path}]` : 'text' in step ? `AGENT: ${step.text}` : [],
    ),
  ]);
  return [`# ${name}`, '## Card', ...rows, card?.byline ?? '', '## Code', code, '## Conversation', ...talk].join('\n');
}
