import { maxBy } from '../support/collections';
import { clip } from '../text/excerpt';
import { topicsOf } from '../text/words';
import type { Turn } from '../transcripts/conversation';
import type { Focus } from './focus';
import { joinPassages, passagesOf, sectionAt, sentencesOf, type Passage } from './passages';
import { reportsChecks } from './prose';

const QUESTION = /[?？]|吗|嗎|ますか|ましょうか|でしょうか|ですか/;
/** Offers that are not put as questions. In other languages the question mark has to do. */
const OFFER =
  /\b(?:if you (?:want|like|['’]d like|agree)|I can\b|I(?:['’]d| would)\b|let me know|say the word|next\b|I (?:recommend|suggest|propose))/i;
/** With fewer topics than this, an offer only points at what stands above it: "Shall I go ahead?" */
const MIN_OFFER_TOPICS = 5;
/** "Shall I (a) patch it, or (b) replace it?" */
const INLINE_OPTION = /(?<!\S)\((\d|[a-f])\) (.{15,400}?)(?=[,;]? (?:or )?\((?:\d|[a-f])\) |[?.](?: |$)|$)/gi;
const CLOSING_PASSAGES = 2;

/** What the agent said last in a turn, which is what the next prompt answers. Empty if it was cut short. */
export function closingWordsOf(turn: Turn | undefined): string {
  const steps =
    turn?.steps.filter((step) => !step.subagent && !(step.kind === 'marker' && step.what === 'compacted')) ?? [];
  const said = steps.slice(steps.findLastIndex((step) => step.kind !== 'reply' && step.kind !== 'plan') + 1);
  return said.map((step) => ('text' in step ? step.text : '')).join('\n\n');
}

export const endsInQuestion = (reply: string): boolean =>
  passagesOf(reply)
    .slice(-CLOSING_PASSAGES)
    .some(({ text }) => QUESTION.test(text));

/** The entries that these labels choose. Where a reply has several lists, the code tells which was meant. */
export function chosenFrom(reply: string, labels: readonly string[], focus: Focus): string | undefined {
  const passages = passagesOf(reply);
  // A reply that numbers both its findings and its fixes has the fixes last.
  const lastList = passages.findLastIndex(({ label }) => label === '1' || label === 'a');
  const entriesFrom = (start: number): string[] =>
    passages.flatMap(({ label }, at) =>
      at >= start && label && labels.includes(label) ? [sectionAt(passages, at)] : [],
    );
  const isAboutCode = (text: string): boolean => focus.commonGroundWith(text) >= MIN_OFFER_TOPICS;
  const entries = entriesFrom(entriesFrom(lastList).some(isAboutCode) ? lastList : 0);
  const inline = passages.flatMap(({ text }) =>
    [...text.matchAll(INLINE_OPTION)].flatMap(([, label = '', option = '']) =>
      labels.includes(label.toLowerCase()) ? [option] : [],
    ),
  );
  return focus.bestOf((entries.length > 0 ? entries : inline).reverse(), 0);
}

function offerIn(passages: readonly Passage[]): string | undefined {
  const closing = passages.slice(-CLOSING_PASSAGES).filter(({ kind }) => kind === 'paragraph');
  const isOffer = (text: string): boolean => QUESTION.test(text) || OFFER.test(text);
  const paragraph = closing.findLast(({ text }) => isOffer(text))?.text;
  if (paragraph === undefined) return undefined;
  const sentences = sentencesOf(paragraph);
  const at = sentences.findIndex(isOffer);
  const offer = sentences.slice(at).join(' ');
  const standsAlone = topicsOf(offer).size >= MIN_OFFER_TOPICS * 2;
  return standsAlone ? offer : sentences.slice(paragraph.length <= 300 ? 0 : Math.max(0, at - 1)).join(' ');
}

export const makesOffer = (reply: string): boolean => offerIn(passagesOf(reply)) !== undefined;

/** What a plain go-ahead accepts. Undefined if the reply only reported on finished work. */
export function proposalIn(reply: string, reportsWork: boolean, focus: Focus): string | undefined {
  const passages = passagesOf(reply);
  const offer = offerIn(passages);
  const offerAt = passages.findLastIndex(
    ({ kind, text }) => kind !== 'item' && (QUESTION.test(text) || OFFER.test(text)),
  );
  if (reportsWork && offerAt < 0) return undefined;

  // After a report, only what comes with the offer is about work that is still to be done.
  const isSubstantial = offer !== undefined && topicsOf(offer).size >= MIN_OFFER_TOPICS;
  const from = reportsWork && (isSubstantial || offerAt < passages.length - 1) ? offerAt : 0;
  const candidates = passages
    .map((passage, at) => ({
      text: passage.kind === 'heading' && !passage.label ? '' : withLeadIn(passage, sectionAt(passages, at)),
      weight: weightOf(passage, at),
    }))
    .slice(from)
    .filter(({ text }) => topicsOf(text).size >= 3 && !reportsChecks(text.slice(0, 80)));
  const [offerScore = 0, ...relevance] = focus.relevanceOf([offer ?? '', ...candidates.map(({ text }) => text)]);
  const ranked = candidates.map(({ text, weight }, at) => ({ text, score: (relevance[at] ?? 0) * weight }));
  const best = maxBy(ranked, ({ score }) => score);
  if (isSubstantial && (offerScore * 2 >= (best?.score ?? 0) || best?.text.endsWith(offer))) return offer;
  if (reportsWork && offer && !QUESTION.test(offer) && topicsOf(offer).size >= 3) return offer;
  return best && best.score >= (reportsWork ? 1 : 0) ? best.text : undefined;
}

/** A reply's opening, its numbered points and its recommendation are proposals. Its details only share their words. */
function weightOf({ kind, label, text }: Passage, at: number): number {
  if (text.includes(' · ') && !label) return 0.4;
  if (at === 0 || OFFER.test(text)) return 1.4;
  return label ? 1.2 : kind === 'item' || /[:：]$/.test(text) ? 0.7 : 1;
}

const withLeadIn = ({ parent }: Passage, text: string): string =>
  parent && text.length < 120 && !OFFER.test(parent) ? joinPassages([clip(parent, 140), text]) : text;
