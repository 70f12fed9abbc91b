import { isTestFile } from '../code/grammars';
import { countShared, groupBy, sumOf } from '../support/collections';
import { CodeTerms, type CodeFacts } from './code-terms';
import { excerptsOf, type Excerpt } from './excerpts';
import { overlapOf, Similarity, type Rarity, type Terms } from './similarity';
import type { Source } from './source';

/** Describes each passage that might explain some code by named numbers, which the weights turn into a score. */

export type Features = Record<string, number>;

export interface Material {
  sources: readonly Source[];
  facts: CodeFacts;
  /** The request behind the code, as `quoting/request.ts` words it. */
  asked?: string;
}

interface Found {
  source: Source;
  excerpt: Excerpt;
}

export interface Candidate extends Found {
  /** It is part of the request. */
  isRequest: boolean;
  features: Features;
}

/** How many of the passages closest to the code are taken to show what its work was about. */
const CLOSEST = 12;
/** In characters. An excerpt and the request are cut differently, so only an end of it is looked for there. */
const END = 60;

/** The features that come from the words which a passage shares with the code. */
class Closeness {
  private readonly similarity: Similarity;
  private readonly known = new Map<Terms, number>();
  private readonly closest: Found[];
  private readonly bySection: Map<Terms, number>;
  private readonly most: number;

  constructor(
    found: readonly Found[],
    private readonly code: CodeTerms,
    rarityOf: Rarity,
  ) {
    this.similarity = new Similarity(
      found.map(({ excerpt }) => excerpt),
      rarityOf,
    );
    const ordered = found.toSorted((a, b) => this.of(b.excerpt) - this.of(a.excerpt));
    const sections = [...groupBy(ordered, ({ excerpt }) => excerpt.above)];
    this.bySection = new Map(sections.map(([above, [best]]) => [above, best ? this.of(best.excerpt) : 0]));
    this.closest = ordered.slice(0, CLOSEST);
    this.most = Math.max(0.1, ...this.closest.map(({ excerpt }) => this.of(excerpt)));
  }

  featuresOf({ source, excerpt }: Found): Features {
    const { code, similarity, most } = this;
    const isOwnSubject = source.commit !== undefined && excerpt.position === 0;
    return {
      likeName: similarity.of(excerpt, code.name),
      likeComments: similarity.of(excerpt, code.comments),
      likeBody: similarity.of(excerpt, code.body),
      likeFile: similarity.of(excerpt, code.file),
      likeCaller: similarity.of(excerpt, code.caller),
      likeCommitSubject: isOwnSubject ? 0 : similarity.of(excerpt, code.commitSubject),
      sharesPhrases: Math.log1p(
        sumOf([code.name, code.comments, code.file], ({ pairs }) => countShared(excerpt.pairs, pairs)),
      ),
      // These are shares of what the closest passage has.
      closeness: this.of(excerpt) / most,
      paragraphCloseness: Math.min(1, this.of(excerpt.paragraph) / most),
      headingCloseness: Math.min(1, this.of(excerpt.above) / most),
      sectionCloseness: (this.bySection.get(excerpt.above) ?? 0) / most,
      // The real reason tends to be said in several places.
      echoed: sumOf(this.closest, (each) => (each.source === source ? 0 : overlapOf(excerpt, each.excerpt))) / 2,
    };
  }

  private of(terms: Terms): number {
    let value = this.known.get(terms);
    if (value === undefined) {
      const { name, comments, body } = this.code;
      this.known.set(terms, (value = sumOf([name, comments, body], (each) => this.similarity.of(terms, each))));
    }
    return value;
  }
}

export function describe({ sources, facts, asked = '' }: Material, rarityOf: Rarity): Candidate[] {
  const code = new CodeTerms(facts);
  const { focus } = code;
  const seen = new Set<string>();
  const found = sources.flatMap((source) =>
    excerptsOf(source.text).flatMap((excerpt) =>
      seen.size < seen.add(excerpt.text).size ? [{ source, excerpt }] : [],
    ),
  );
  const closeness = new Closeness(found, code, rarityOf);
  const naming = new Set(found.filter(({ excerpt }) => focus.isNamedIn(excerpt.text, excerpt.code)));
  const namingSources = new Set(sources.filter(({ text }) => focus.isNamedIn(text) || focus.namesFileIn(text)));
  const hasOrigin = sources.some(({ conversation, changed }) => conversation && changed === undefined);
  const isTest = isTestFile(facts.path);

  return found.map((each) => {
    const { source, excerpt } = each;
    const { text, position, sentences } = excerpt;
    const around = `${excerpt.above.text} ${excerpt.paragraph.text}`;
    const isRequest = asked.includes(text.slice(0, END)) || asked.includes(text.slice(-END));
    const features = Object.assign(closeness.featuresOf(each), source.features, excerpt.wording, {
      [source.kind]: 1,
      inRequest: Number(isRequest),
      isCommitSubject: Number(source.kind === 'commit' && position === 0),
      opensCommitBody: Number(source.kind === 'commit' && position === 1 && sentences[0] === 0),
      commitWithoutOrigin: Number(source.commit !== undefined && !hasOrigin),
      namesCode: Number(naming.has(each)),
      namesCodeNearby: Number(!naming.has(each) && focus.isNamedIn(around, excerpt.code)),
      sourceNamesCode: Number(namingSources.has(source)),
      namesOtherCode: Number(focus.opensWithAnotherName(text)),
      namesOtherFiles: Number(focus.namesOnlyOtherFiles(around)),
      testsForTest: Number(isTest && /\btest|テスト/i.test(text)),
      opensSourceForUnnamed: Number(naming.size === 0 && position <= 2),
    });
    return { source, excerpt, isRequest, features };
  });
}
