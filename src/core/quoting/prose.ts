import { lengthInWords } from '../text/words';
import { sentencesOf, type Passage } from './passages';

/** Telling explanation from narration. Word lists only raise or lower a passage; none of them is needed to find one. */

const EXPLAINS = new RegExp(
  String.raw`\b(?:because|since|so(?! far)|otherwise|instead of|rather than|to (?:avoid|prevent|keep|ensure|stop|make|let|allow)|` +
    String.raw`(?:avoid|prevent|ensur|caus|allow|enabl|eliminat|guarante)(?:e|s|es|ed|ing)?|without|would|no longer|previously|` +
    String.raw`root cause|the (?:problem|bug|issue|reason)|which (?:means|meant|made|lets)|never|missing|silently|duplicated?|` +
    String.raw`porque|para que|parce que|afin|weil|damit|sonst|perché)\b|因为|所以|为了|避免|否则|ため|ので|때문|потому|чтобы`,
  'i',
);
const ANNOUNCES =
  /^(?:now|next|first|then|finally)\b|\b(?:let me|let['’]s|I['’](?:ll|m)|I (?:will|am|should|(?:also )?need to))\b/i;
const REPORTS_CHECKS =
  /\b(?:tests?|checks?|lint|build|suite)\b[^.]{0,30}\b(?:pass(?:es|ed|ing)?|green|clean|succeed)|^(?:validated|verified)\b|\b(?:tests? I ran|I ran|verified (?:with|via))\b/i;
const GIVES_CAUSE = /\b(?:because|so that|otherwise|so (?:the|it|we|a|they))\b/i;

export const reportsChecks = (text: string): boolean => REPORTS_CHECKS.test(text);
export const isAnnouncement = (text: string): boolean => ANNOUNCES.test(text);
export const explains = (text: string): boolean => EXPLAINS.test(text);

const isNarration = (sentence: string): boolean =>
  /[?？]$|^\p{L}+[.!]$/u.test(sentence) ||
  REPORTS_CHECKS.test(sentence) ||
  (ANNOUNCES.test(sentence) && !GIVES_CAUSE.test(sentence));

/** A passage's sentences, without announcements, questions, test reports and a lead-in to something else. */
export function statementsOf(text: string): string[] {
  return sentencesOf(text).filter(
    (sentence) => !isNarration(sentence) && (!/[:：]$/.test(sentence) || explains(sentence)),
  );
}

/** A list of names, however long, explains nothing. */
export function wordsOfProse(text: string, { code }: Pick<Passage, 'code'>): number {
  return lengthInWords(
    code.reduce((rest, span) => rest.replace(span, ''), text).replace(/(?<!\S)[^\s/_]*[/_]\S*/g, ''),
  );
}
