import { asText } from '../../support/json';
import { Unusable, type Editor } from './addition';
import { withoutParagraph, withParagraph } from './lines';

const START = '<!-- backstory:start -->';
const END = '<!-- backstory:end -->';

/** A marker counts only on a line of its own, so that prose can mention it. */
const placesOf = (marker: string, text: string): number[] =>
  [...text.matchAll(new RegExp(`(?<=^[ \\t]*)${marker}(?=[ \\t]*$)`, 'gm'))].map(({ index }) => index);

function blockIn(text: string): { start: number; end: number } | undefined {
  const [starts, ends] = [placesOf(START, text), placesOf(END, text)];
  const [start, end] = [starts[0], ends[0]];
  if (start === undefined && end === undefined) return undefined;
  if (start === undefined || end === undefined || end < start || starts.length + ends.length > 2)
    throw new Unusable(`does not have exactly one line ${START} followed by one line ${END}`);
  return { start, end: end + END.length };
}

/** The marked block in an instruction file. One that is there already is the team's, and stays as they worded it. */
export const instructions: Editor = {
  add(text, { value }, { memo }) {
    if (blockIn(text)) return text;
    memo.block = 'added';
    // Blank lines inside the markers leave Markdown formatters nothing to change.
    return withParagraph(text, [START, asText(value), END].join('\n\n'));
  },

  remove(text, _, { memo, notify }) {
    const block = blockIn(text);
    if (block && memo.block) return withoutParagraph(text, block.start, block.end);
    if (block) notify('keeps its Backstory block, which setup did not add on this machine.');
    return text;
  },
};
