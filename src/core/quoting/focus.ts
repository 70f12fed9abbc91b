import { posix } from 'node:path';
import { countShared, sumOf, tally } from '../support/collections';
import { RecentCache } from '../support/recent-cache';
import { partsOf, topicsOf, wordsOf } from '../text/words';

const MAX_CODE = 6000;
const MAX_TEXT = 1500;
/** Names that say nothing without their folder. */
const ANONYMOUS_FILE = /^(?:index|main|mod|lib|page|layout|route|types|utils|__init__)\./;
/** Words that all code has, and that say nothing about any of it. */
const CODE_WORDS = topicsOf(`
  const let var func function def return string int bool boolean true false null nil none self async await import export
  type err error new else len test assert expect want got fatalf errorf get set class div classname public private void
`);
const SOURCE_FILE = /\w\.(?:[cm]?[jt]sx?|py|go|rs|java|cs|cpp|rb|php)\b/;
const OPENING_WORDS = 3;
const WEIGHT = { name: 2.5, code: 1, hint: 0.7, identifier: 1, named: 6, file: 1.5 };

const knownTopics = new RecentCache<Set<string>>(5000);

/** The topics of a passage. The same passages are weighed again and again, for each function of a session. */
export const topicsIn = (text: string): Set<string> =>
  knownTopics.get(text, undefined, () => topicsOf(text.slice(0, MAX_TEXT)));

/** Most of what it says is in one of the others. */
export const repeats = (text: string, others: readonly string[]): boolean =>
  others.some((other) => countShared(topicsIn(text), topicsIn(other)) > topicsIn(text).size * 0.6);

/** How well a topic tells some texts apart, from 0 to 1. */
function rarityAmong(texts: readonly string[]): (topic: string) => number {
  const spread = new Map<string, number>();
  for (const text of texts) for (const topic of topicsIn(text)) tally(spread, topic);
  return (topic) => Math.log(1 + texts.length / (spread.get(topic) ?? 1)) / Math.log(1 + texts.length);
}

export const tellingTopicsOf = (text: string): Set<string> =>
  new Set([...topicsOf(text)].filter((topic) => !CODE_WORDS.has(topic)));

/** A word that only a programmer would write. */
export const isIdentifier = (word: string): boolean => /\p{L}_|_\p{L}|\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}{2}/u.test(word);

export interface FocusFacts {
  path: string;
  code: string;
  /** What the symbol is and was called. */
  names?: readonly string[];
  /** The class or function around it, which says what a name such as `run` cannot. */
  owner?: string;
  /** What the agent said as it made the edit. It explains nothing, but it tells which of several tasks this was. */
  narration?: string;
}

/** The code that a question is about, as a means to tell which parts of a conversation speak of it. */
export class Focus {
  readonly path: string;
  readonly names: readonly string[];
  readonly nameTopics: Set<string>;
  readonly codeTopics: Set<string>;
  private readonly hintTopics: Set<string>;
  private readonly identifiers: Set<string>;
  private readonly fileName: string;
  private readonly isTest: boolean;

  constructor({ path, code, names = [], narration = '' }: FocusFacts) {
    const base = posix.basename(path);
    this.path = path;
    this.names = names;
    this.isTest = names.some((name) => /^test/i.test(name));
    this.fileName = ANONYMOUS_FILE.test(base) ? path.split('/').slice(-2).join('/') : base;
    this.nameTopics = tellingTopicsOf(names.join(' '));
    this.codeTopics = tellingTopicsOf(`${this.fileName.replace(/\.\w+$/, '')} ${code.slice(0, MAX_CODE)}`);
    this.hintTopics = tellingTopicsOf(narration);
    this.identifiers = new Set(wordsOf(code.slice(0, MAX_CODE)).filter(isIdentifier));
  }

  /** A name that is also a plain word counts only where it is written as code. */
  isNamedIn(text: string, codeSpans: readonly string[] = []): boolean {
    return this.names.some((name) => {
      if (!text.includes(name) || /^(?:__\w+__|constructor)$/.test(name)) return false;
      const asCode = isIdentifier(name) || text.includes(`${name}(`) || text.includes(`.${name}`);
      const words = wordsOf(asCode ? text : codeSpans.filter((span) => !/[ /-]/.test(span)).join(' '));
      return words.includes(name.replace(/^[#$]|[?!]$/g, ''));
    });
  }

  namesFileIn(text: string): boolean {
    const at = text.indexOf(this.fileName);
    return at >= 0 && !/[\w.-]/.test(text[at - 1] ?? '');
  }

  /** It opens with the name of other code, which is then what it is about. */
  opensWithAnotherName(text: string): boolean {
    const first = wordsOf(text.replace(/(?<!\S)(?:[^\s/]*\/\S*|\S+\.[a-z]{1,4}\b)/g, ''))
      .slice(0, OPENING_WORDS)
      .find(isIdentifier);
    if (first === undefined || this.names.includes(first)) return false;
    // A test is named after the code that it tests.
    const parts = tellingTopicsOf(partsOf(first).join(' '));
    return !this.isTest || /^test/i.test(first) || countShared(parts, this.nameTopics) < parts.size;
  }

  /** It names source files, and not this one. */
  namesOnlyOtherFiles(text: string): boolean {
    const tested = this.fileName.replace(/^test_|[._](?:test|spec)(?=\.)/, '');
    return SOURCE_FILE.test(text) && !this.namesFileIn(text) && !text.includes(tested);
  }

  /** How many of a text's topics the code shares, those of its name counting double. */
  commonGroundWith(text: string): number {
    return countShared(topicsIn(text), this.codeTopics) + countShared(topicsIn(text), this.nameTopics);
  }

  /** How strongly each text speaks of this code. A word that many of them use tells them apart least. */
  relevanceOf(texts: readonly string[]): number[] {
    const rarityOf = rarityAmong(texts);
    const weightOf = (topic: string): number => {
      const weight = this.nameTopics.has(topic) ? WEIGHT.name : this.codeTopics.has(topic) ? WEIGHT.code : 0;
      return weight + (this.hintTopics.has(topic) ? WEIGHT.hint : 0);
    };
    return texts.map((text) => {
      const topics = topicsIn(text);
      const shared = sumOf(topics, (topic) => weightOf(topic) && weightOf(topic) * rarityOf(topic));
      if (shared === 0) return 0;
      const identifiers = Math.min(
        2,
        sumOf(this.identifiers, (word) => Number(text.includes(word))),
      );
      const mentions =
        identifiers * WEIGHT.identifier +
        (this.isNamedIn(text) ? WEIGHT.named : 0) +
        (this.namesFileIn(text) ? WEIGHT.file : 0);
      return shared / Math.sqrt(Math.max(1, topics.size / 20)) + mentions;
    });
  }

  /** The text that speaks of this code most, if any reaches `atLeast`. */
  bestOf(texts: readonly string[], atLeast: number): string | undefined {
    const scores = this.relevanceOf(texts);
    const top = Math.max(...scores);
    return top >= atLeast ? texts[scores.indexOf(top)] : undefined;
  }
}
