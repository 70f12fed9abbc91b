import { parseUnifiedDiff } from '../../edits/hunks';
import type { Edit } from '../../session';

const FORMATTED = /applied the following auto-formatting to your content:\n\n/;
const MAX_CHANGES = 500;

/** Each run of lines that the formatter replaced, both sides marked as added. */
function changesIn(result: string): { before: string[]; after: string[] }[] {
  const [account = ''] = result.split('<final_file_content', 1);
  const [diff = ''] = (account.split(FORMATTED, 2)[1] ?? '').split('\n\n(Note: ', 1);
  const changes: { before: string[]; after: string[] }[] = [];
  let change: (typeof changes)[number] | undefined;
  for (const line of parseUnifiedDiff(diff).flatMap(({ lines }) => [' ', ...lines])) {
    if (line.startsWith(' ')) change = undefined;
    else if (!change) changes.push((change = { before: [], after: [] }));
    change?.[line.startsWith('-') ? 'before' : 'after'].push(`+${line.slice(1)}`);
  }
  return changes.filter(({ before }) => before.length > 0).slice(0, MAX_CHANGES);
}

/** The lines that an edit added, as format-on-save left them. What it did to other lines is not the agent's work. */
export function asFormatted(edit: Edit, result: string): Edit {
  const hunks = edit.hunks.map((hunk) => ({ ...hunk, text: `\n${hunk.lines.join('\n')}\n` }));
  for (const { before, after } of changesIn(result)) {
    const written = `\n${before.join('\n')}\n`;
    const hunk = hunks.find(({ text }) => text.includes(written));
    if (!hunk) continue;
    hunk.text = hunk.text.replace(written, () => ['', ...after, ''].join('\n'));
    hunk.lines = hunk.text.split('\n').slice(1, -1);
  }
  return { ...edit, hunks: hunks.map(({ line, lines }) => ({ line, lines })) };
}
