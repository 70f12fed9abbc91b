import { asList, asObject, asText, isObject, parseJson, type Json } from '../support/json';
import { clip, oneLine, plainText } from '../text/excerpt';
import { lengthInWords } from '../text/words';
import type { Explanation } from '../why/kept-explanations';
import type { Question } from './prompt';

/** Checks a model's answer against the passages that it was given. */

type Citation = Explanation['citations'][number];

export interface Verdict extends Pick<Explanation, 'text' | 'citations'> {
  /** How many claims had no quotation that could be verified. */
  dropped: number;
}

const MAX_CLAIMS = 3;
const MAX_CLAIM_LENGTH = 600;
const MAX_CITATIONS = 4;
/** Fewer words stand in any passage by chance. */
const MIN_QUOTE_WORDS = 3;
const MAX_TRIES = 20;

/** Models change the shapes of these marks. Each is replaced by one character, so that places in a text stay. */
const withPlainMarks = (text: string): string =>
  text.replace(/[‘’]/g, "'").replace(/[“”]/g, '"').replace(/[‐-―]/g, '-').replaceAll('＠', '@');

/** The quotation as the text itself spells it. */
function foundIn(text: string, quote: string): string | undefined {
  const wanted = withPlainMarks(oneLine(quote)).replace(/^(?:\.{3}|…) ?| ?(?:\.{3}|…|[.,])$/g, '');
  const at = wanted ? withPlainMarks(text).indexOf(wanted) : -1;
  return at < 0 ? undefined : text.slice(at, at + wanted.length);
}

/** Models wrap their JSON in fences, remarks and thoughts. */
function objectIn(answer: string): Json | undefined {
  const text = answer.split('</think>').at(-1) ?? '';
  const starts = [...text.matchAll(/\{\s*"(?:claims|text|citations)"/g)].slice(0, MAX_TRIES).map(({ index }) => index);
  const ends = [...text.matchAll(/\}/g)].slice(-MAX_TRIES).map(({ index }) => index + 1);
  for (const start of starts)
    for (const end of ends) {
      const parsed = parseJson(text.slice(start, end));
      if (isObject(parsed)) return parsed;
    }
  return undefined;
}

function citationOf({ id, quote }: Json, { passages }: Question): Citation[] {
  const number = typeof id === 'number' ? id : Number(asText(id).replace(/^\[|\]$/g, ''));
  const passage = passages[number - 1] ?? passages.find((each) => each.id === id);
  const found = passage && foundIn(passage.text, asText(quote));
  if (!passage || !found || lengthInWords(found) < MIN_QUOTE_WORDS) return [];
  const { label, conversation, commit, file } = passage;
  return [{ id: passage.id, quote: found, label, conversation, commit, file }];
}

/** Words that a claim itself puts in quotation marks must be a quotation too. */
function quotesTruly(claim: string, { code, passages }: Question): boolean {
  const texts = [oneLine(code), ...passages.map(({ text }) => text)];
  const quotes = [...withPlainMarks(claim).matchAll(/"([^"]+)"/g)].map(([, quote = '']) => quote);
  return quotes.every((quote) => lengthInWords(quote) < MIN_QUOTE_WORDS || texts.some((text) => foundIn(text, quote)));
}

/** Undefined if the answer is not in the form that was asked for. */
export function verify(answer: string, question: Question): Verdict | undefined {
  const parsed = objectIn(answer);
  if (!parsed) return undefined;
  const claims = ('claims' in parsed ? asList(parsed.claims) : [parsed]).map(asObject);
  const verified = claims.flatMap((claim) => {
    const text = plainText(
      asText(claim.text)
        .replaceAll('＠', '@')
        .replace(/ ?\[\d+(?:, ?\d+)*\](?=[ .,]|$)/g, ''),
    );
    const citations = asList(claim.citations).flatMap((each) => citationOf(asObject(each), question));
    const holds = text !== '' && text.length <= MAX_CLAIM_LENGTH && citations.length > 0 && quotesTruly(text, question);
    return holds ? [{ text, citations: citations.slice(0, MAX_CITATIONS) }] : [];
  });
  const kept = verified.slice(0, MAX_CLAIMS);
  const citations = new Map(kept.flatMap((claim) => claim.citations).map((each) => [each.id + each.quote, each]));
  return {
    text: kept.map(({ text }) => text).join(' '),
    citations: [...citations.values()],
    dropped: claims.length - verified.length,
  };
}

/** Why an answer gave no explanation, for the user. */
export function reasonToReject(answer: string, verdict: Verdict | undefined, model: string): string {
  if (!answer.trim()) return `The model ${model} gave an empty answer.`;
  if (!verdict)
    return `Nothing could be verified: the model ${model} did not answer in the form that was asked for. It began: ${clip(oneLine(answer), 100)}`;
  return verdict.dropped > 0
    ? `Nothing that the model ${model} said could be verified: its quotations are not in the evidence.`
    : `The model ${model} found no reason for this code in the evidence.`;
}
