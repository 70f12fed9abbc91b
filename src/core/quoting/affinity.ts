import { posix } from 'node:path';
import { sumOf } from '../support/collections';
import { isStopWord, partsOf, termsOfWord, wordsOf } from '../text/words';
import { tellingTopicsOf, topicsIn, type FocusFacts } from './focus';

/** How rare a topic is in the workspace's conversations, from 0 to 1. */
export type Rarity = (topic: string) => number;

const WEIGHT = { name: 3, comment: 1.4, owner: 1.2, code: 0.6, phrase: 1.5 };
const COMMENT = /(?:\/\/|\/\*|^\W?\s*\*|#) .*|"""[^]*?"""/gm;
const USUAL_TOPICS = 14;
/** The names of tests are whole sentences, and would otherwise outweigh all else. */
const USUAL_NAME_WORDS = 3;

const stemsOf = (text: string): string[] =>
  wordsOf(text)
    .flatMap(partsOf)
    .flatMap((word) => (isStopWord(word) ? [] : termsOfWord(word).slice(0, 1)));

function phrasesOf(text: string): Set<string> {
  return new Set(stemsOf(text).flatMap((stem, at, stems) => (at > 0 ? [`${stems[at - 1] ?? ''} ${stem}`] : [])));
}

/**
 * How surely a text is about some code, without naming it. Every conversation in a project shares words with all of
 * its code, so each word counts by its rarity, and two in a row count for more.
 */
export class Affinity {
  private readonly weights = new Map<string, number>();
  private readonly phrases: Set<string>;

  constructor(
    { path, code, names = [], owner = '' }: FocusFacts,
    private readonly rarityOf: Rarity,
  ) {
    const name = names.map((each) => partsOf(each).join(' ')).join(' ');
    const file = partsOf(posix.basename(path).replace(/\..*/, '')).join(' ');
    const comments = code.match(COMMENT)?.join(' ') ?? '';
    const nameWeight =
      WEIGHT.name * Math.sqrt(USUAL_NAME_WORDS / Math.max(USUAL_NAME_WORDS, tellingTopicsOf(name).size));
    const parts = [
      [code, WEIGHT.code],
      [`${owner} ${file}`, WEIGHT.owner],
      [comments, WEIGHT.comment],
      [name, nameWeight],
    ] as const;
    for (const [text, weight] of parts) for (const topic of tellingTopicsOf(text)) this.weights.set(topic, weight);
    this.phrases = phrasesOf(`${name} ${comments} ${file}`);
  }

  of(text: string): number {
    const topics = topicsIn(text);
    const words = sumOf(topics, (topic) =>
      this.weights.has(topic) ? (this.weights.get(topic) ?? 0) * this.rarityOf(topic) : 0,
    );
    if (words === 0) return 0;
    const phrases = sumOf(phrasesOf(text), (phrase) =>
      this.phrases.has(phrase) ? WEIGHT.phrase * Math.max(...phrase.split(' ').map(this.rarityOf)) : 0,
    );
    return (words + phrases) / Math.sqrt(Math.max(1, topics.size / USUAL_TOPICS));
  }
}
