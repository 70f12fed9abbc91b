import { maxBy } from '../support/collections';
import { clip } from '../text/excerpt';
import type { Affinity } from './affinity';
import { repeats, type Focus } from './focus';
import { joinPassages, passagesOf, sentencesOf, type Passage } from './passages';
import { explains, statementsOf, wordsOfProse } from './prose';
import type { Reason } from './reason';
import type { Source } from './sources';

const MAX_TEXT = 320;
const WINDOW = 240;
const MAX_LEAD_IN = 90;
const MIN_ANNOUNCEMENT = 14;
const POINTS_BACK = /^(?:That|Those|These|They|It|Both)\b/;
const MAX_NAMES = 6;
const MIN_PROSE = 6;
/** Beside a request that says nothing of the code, a looser match is still a help. */
const MIN_SCORE = { usual: 3, alone: 2.4 };
/** What is said of a new file holds for the helpers in it, which nobody mentions. */
const NEW_FILE_SCORE = 1.8;
/** A plan may have been departed from. What names other files is about other code, however alike it sounds. */
const FACTOR = {
  namesIt: 2,
  namesFile: 1.5,
  pointsBack: 0.6,
  explains: 1.15,
  justBefore: 1.1,
  plan: 0.85,
  remote: 0.7,
  midway: 0.6,
  otherName: 0.45,
  otherFile: 0.35,
};

/** Runs of a passage's sentences that fit a card, each under its lead-in if that is short. */
function excerptsOf({ kind, text, parent }: Passage, { place }: Source): string[] {
  if (kind === 'heading') return [];
  // What announces the edit is narration, but where it says much of the code it is the nearest thing to a reason.
  const isAnnouncement = place === 'just before' && wordsOfProse(text, { code: [] }) >= MIN_ANNOUNCEMENT;
  const unpointed = text.replace(/[:：]$/, '');
  const sentences = isAnnouncement ? sentencesOf(unpointed) : statementsOf(text.includes(' — ') ? unpointed : text);
  const lead = parent.length <= MAX_LEAD_IN && statementsOf(parent.replace(/[:：]$/, '')).length > 0 ? [parent] : [];
  return sentences.flatMap((_, start) => {
    if (start > 0 && text.length <= WINDOW && !isAnnouncement) return [];
    let end = start + 1;
    while (end < sentences.length && sentences.slice(start, end + 1).join(' ').length <= WINDOW) end++;
    const excerpt = sentences.slice(start, end).join(' ');
    return [clip(start === 0 && excerpt.length < WINDOW / 2 ? joinPassages([...lead, excerpt]) : excerpt, MAX_TEXT)];
  });
}

/** A list of names shares many words with any code near them. */
const isMostlyWords = (text: string, { code }: Passage): boolean =>
  code.filter((span) => text.includes(span)).length <= MAX_NAMES;

/** Where no passage names the code, the one that comes closest. `told` is what the card says already. */
export function contextFor(
  sources: readonly Source[],
  focus: Focus,
  affinity: Affinity,
  told: readonly string[],
  createdFile: boolean,
): Reason | undefined {
  const ranked = sources.flatMap((source) =>
    passagesOf(source.text).flatMap((passage) => {
      const whole = `${passage.heading} ${passage.parent} ${passage.text}`;
      if (affinity.of(whole) === 0 && !focus.namesFileIn(whole)) return [];
      return excerptsOf(passage, source).flatMap((text) => {
        const isProse =
          wordsOfProse(text, passage) >= MIN_PROSE &&
          !/\S{70}/.test(text) &&
          !text.includes(' · ') &&
          isMostlyWords(text, passage);
        if (!isProse || repeats(text, told)) return [];
        const factors = [
          focus.namesFileIn(whole) && FACTOR.namesFile,
          focus.namesOnlyOtherFiles(whole) && FACTOR.otherFile,
          focus.opensWithAnotherName(text) && FACTOR.otherName,
          POINTS_BACK.test(text) && source.place !== 'just before' && FACTOR.pointsBack,
          focus.isNamedIn(text) && FACTOR.namesIt,
          explains(text) && FACTOR.explains,
          source.place === 'just before' && FACTOR.justBefore,
          source.place === 'midway' && FACTOR.midway,
          source.from === 'plan' && FACTOR.plan,
          source.place === 'remote' && FACTOR.remote,
        ];
        const score = factors.reduce(
          (product: number, factor) => product * (factor || 1),
          affinity.of(text) + (createdFile && focus.namesFileIn(text) ? NEW_FILE_SCORE : 0),
        );
        return [{ text, from: source.from, score }];
      });
    }),
  );
  const best = maxBy(ranked, ({ score }) => score);
  return best && best.score >= MIN_SCORE[affinity.of(told.join(' ')) < 1.5 ? 'alone' : 'usual']
    ? { text: best.text, from: best.from }
    : undefined;
}
