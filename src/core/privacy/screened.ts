import { GAP } from '../text/excerpt';
import { suspicionOf, WITHHELD } from './suspicion';

const MAX_SCREENED = 20_000;

/** The text without its suspicious paragraphs. Of a very long one, only the two ends. */
export function screened(whole: string): string {
  const half = MAX_SCREENED / 2;
  const text = whole.length > MAX_SCREENED ? `${whole.slice(0, half)}\n\n${GAP}\n\n${whole.slice(-half)}` : whole;
  if (!suspicionOf(text)) return text;
  const rest = text
    .split(/\n\s*\n/)
    .map((paragraph) => (suspicionOf(paragraph) ? WITHHELD : paragraph))
    .join('\n\n');
  return suspicionOf(rest) ? WITHHELD : rest;
}
