import { isTestFile } from '../code/grammars';
import { countShared, maxBy } from '../support/collections';
import { clip } from '../text/excerpt';
import { topicsIn, type Focus } from './focus';
import { joinPassages, passagesOf, sectionFrom, type Passage } from './passages';
import { explains, statementsOf, wordsOfProse } from './prose';
import type { Source } from './sources';

export type ReasonFrom = 'reply' | 'plan' | 'commit';

export interface Reason {
  text: string;
  from: ReasonFrom;
}

const MAX_REASON = 320;
const MIN_PROSE = 6;
const MIN_SCORE = 6;
/** In characters. */
const OPENING = 50;

/** The passage that names this code and explains something. `createdFile` lets what is said of the file stand for it. */
export function reasonFor(
  sources: readonly Source[],
  focus: Focus,
  asked: string,
  createdFile: boolean,
): Reason | undefined {
  const candidates = sources.flatMap((source) => {
    const passages = passagesOf(source.text);
    return passages.flatMap((passage, at) => {
      const naming = namingOf(passage, focus, createdFile);
      if (naming === 0) return [];
      const opensSection = passage.kind === 'heading' || /[:：]$/.test(passage.text);
      const parts = opensSection && naming === NAMING.itself ? sectionFrom(passages, at).slice(0, 3) : [passage];
      const text = excerptOf(parts, focus);
      const prose = wordsOfProse(text.slice(0, MAX_REASON), { code: parts.flatMap(({ code }) => code) });
      if (
        prose < MIN_PROSE + (explains(text) ? 0 : 2) ||
        (parts.length === 1 && passage.kind === 'heading') ||
        asked.includes(text.slice(0, 80))
      )
        return [];
      // The sentence that named the code may have been narration, and the rest about something else.
      const isStillNamed = naming !== NAMING.itself || focus.isNamedIn(text, passage.code);
      const substance = Math.min(1, prose / 20) + Math.min(1, focus.commonGroundWith(text) / 8);
      const score =
        (isStillNamed ? naming : NAMING.file) +
        (explains(text) ? 2 : 0) +
        substance +
        prominenceOf(text, focus) -
        // It may be about a namesake.
        (focus.namesOnlyOtherFiles(`${passage.heading} ${passage.parent}`) && !focus.namesFileIn(text) ? 3 : 0) -
        (source.place === 'remote' ? 0.5 : source.place === 'midway' ? 1.75 : 0) -
        // A plan may have been departed from.
        (source.from === 'plan' ? 0.75 : 0);
      return [{ text, from: source.from, score }];
    });
  });
  const best = maxBy(candidates, ({ score }) => score);
  return best && best.score >= MIN_SCORE ? { text: clip(best.text, MAX_REASON), from: best.from } : undefined;
}

/** Only a passage that names the symbol itself can do without words of explanation. */
const NAMING = { itself: 5, above: 3.5, file: 2.75 };

/** A name that opens a passage is its subject. One that comes late, or in a row of a table, is only mentioned. */
function prominenceOf(text: string, focus: Focus): number {
  const at = Math.min(...focus.names.map((name) => (text.includes(name) ? text.indexOf(name) : Infinity)));
  if (text.split(' · ').length > 3) return -2;
  return at === Infinity
    ? 0
    : at < OPENING / 2
      ? focus.opensWithAnotherName(text)
        ? 0
        : 1.5
      : at > OPENING * 2
        ? -1.5
        : 0;
}

function namingOf({ text, code, heading, parent }: Passage, focus: Focus, createdFile: boolean): number {
  if (focus.isNamedIn(text, code)) return NAMING.itself;
  if (focus.opensWithAnotherName(text)) return 0;
  if (focus.isNamedIn(`${heading} ${parent}`)) return NAMING.above;
  const spelled = countShared(focus.nameTopics, topicsIn(text));
  if (!focus.namesFileIn(`${heading} ${parent} ${text}`)) return 0;
  const standsForFile = (focus.names.length === 0 && !isTestFile(focus.path)) || (createdFile && spelled > 0);
  return standsForFile || spelled >= Math.max(2, focus.nameTopics.size * 0.6) ? NAMING.file : 0;
}

/** The sentences worth quoting: no narration, and in a long passage those from the one that names the code. */
function excerptOf(parts: readonly Passage[], focus: Focus): string {
  const [first] = parts;
  if (!first || parts.length > 1)
    return joinPassages(
      parts.flatMap(({ text }, at) =>
        at === 0 && text.length <= 80 && statementsOf(text.replace(/:$/, '')).length > 0
          ? text
          : statementsOf(text).join(' ') || [],
      ),
    );
  const sentences = statementsOf(first.text);
  const named = sentences.findIndex((sentence) => focus.isNamedIn(sentence, first.code));
  let start = 0;
  while (start < named && sentences.slice(start, named + 1).join(' ').length > MAX_REASON * 0.75) start++;
  return sentences.slice(start).join(' ');
}
