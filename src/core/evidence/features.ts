import { isTestFile } from '../code/grammars';
import { countShared, sumOf } from '../support/collections';
import { CodeTerms, type CodeFacts } from './code-terms';
import { paragraphsOf, type Excerpt } from './excerpts';
import { overlapOf, sharedPhrasesOf, Similarity, type Rarity, type Terms } from './similarity';
import type { Source, SourceKind } from './source';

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
  namesCode: boolean;
  /** The topics of the code's name, with their shares of it. The same for all candidates. */
  nameTopics: ReadonlyMap<string, number>;
  features: Features;
}

/** How many of the passages closest to the code are taken to show what its work was about. */
const CLOSEST = 12;
/** In characters. An excerpt and the request are cut differently, so only an end of it is looked for there. */
const END = 60;
/** Past this many paragraphs of a source, only those are weighed that introduce it or share words with the code. */
const OPENING = 6;

/** The other kinds of source do equally well. */
const WEIGHED_KINDS = new Set<SourceKind>(['prompt', 'plan', 'document', 'thinking', 'task', 'design']);

/** The features that come from the words which a passage shares with the code. */
class Closeness {
  private readonly similarity: Similarity;
  private readonly known = new Map<Terms, number>();
  private readonly closest: Found[];
  private readonly most: number;

  constructor(
    found: readonly Found[],
    private readonly code: CodeTerms,
    rarityOf: Rarity,
  ) {
    this.similarity = new Similarity(
      found.map(({ excerpt }) => excerpt.terms),
      rarityOf,
    );
    const valued = found
      .map((each) => ({ each, value: this.of(each.excerpt.terms) }))
      .sort((a, b) => b.value - a.value);
    this.closest = valued.slice(0, CLOSEST).map(({ each }) => each);
    this.most = Math.max(0.1, valued[0]?.value ?? 0);
  }

  /** Each topic of the code's name, with its share of the name by rarity. */
  nameTopics(): Map<string, number> {
    const weights = [...this.code.name.topics].map((topic) => [topic, this.similarity.weightOf(topic) ** 2] as const);
    const total = sumOf(weights, ([, weight]) => weight);
    return new Map(weights.map(([topic, weight]) => [topic, weight / total]));
  }

  featuresOf({ source, excerpt: { terms, paragraph } }: Found): Features {
    const { code, similarity, most } = this;
    const isOwnSubject = source.commit !== undefined && paragraph.position === 0;
    return {
      likeName: similarity.of(terms, code.name),
      likeBody: similarity.of(terms, code.body),
      likeFile: similarity.of(terms, code.file),
      likeCaller: similarity.of(terms, code.caller),
      likeCommitSubject: isOwnSubject ? 0 : similarity.of(terms, code.commitSubject),
      sharesPhrases: Math.log1p(sumOf([code.name, code.comments, code.file], (each) => sharedPhrasesOf(terms, each))),
      // These two are shares of what the closest passage has.
      paragraphCloseness: Math.min(1, this.of(paragraph.terms) / most),
      headingCloseness: Math.min(1, this.of(paragraph.above) / most),
      // The real reason tends to be said in several places.
      echoed: sumOf(this.closest, (each) => (each.source === source ? 0 : overlapOf(terms, each.excerpt.terms))) / 2,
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

function excerptsAbout(sources: readonly Source[], code: CodeTerms, asked: string): Found[] {
  const wanted = new Set(
    [code.name, code.comments, code.file, code.commitSubject].flatMap(({ topics }) => [...topics]),
  );
  const seen = new Set<string>();
  const found: Found[] = [];
  for (const source of sources)
    for (const paragraph of paragraphsOf(source.text)) {
      const { position, isIntroduction, terms } = paragraph;
      const shared = countShared(terms.topics, wanted) + countShared(code.name.topics, terms.topics);
      if (position >= OPENING && !isIntroduction && shared < 2 && !asked.includes(terms.text.slice(0, END))) continue;
      for (const excerpt of paragraph.excerpts)
        if (seen.size < seen.add(excerpt.text).size) found.push({ source, excerpt });
    }
  return found;
}

export function describe({ sources, facts, asked = '' }: Material, rarityOf: Rarity): Candidate[] {
  const code = new CodeTerms(facts);
  const { focus } = code;
  const found = excerptsAbout(sources, code, asked);
  const closeness = new Closeness(found, code, rarityOf);
  const nameTopics = closeness.nameTopics();
  const naming = new Set(found.filter(({ excerpt }) => focus.isNamedIn(excerpt.text, excerpt.paragraph.passage.code)));
  const namingSources = new Set(sources.filter(({ text }) => focus.isNamedIn(text) || focus.namesFileIn(text)));
  const isTest = isTestFile(facts.path);

  return found.map((each) => {
    const { source, excerpt } = each;
    const { text, paragraph, sentences } = excerpt;
    const { position } = paragraph;
    const isRequest = asked.includes(text.slice(0, END)) || asked.includes(text.slice(-END));
    const features = Object.assign<Features, Features, Features, Features>(
      closeness.featuresOf(each),
      excerpt.wording,
      {
        inRequest: Number(isRequest),
        isCommitSubject: Number(source.kind === 'commit' && position === 0),
        opensCommitBody: Number(source.kind === 'commit' && position === 1 && sentences[0] === 0),
        namesCode: Number(naming.has(each)),
        sourceNamesCode: Number(namingSources.has(source)),
        namesOtherCode: Number(focus.opensWithAnotherName(text.slice(0, 2 * END))),
        namesOtherFiles: Number(focus.namesOnlyOtherFiles(`${paragraph.above.text} ${paragraph.terms.text}`)),
        testsForTest: Number(isTest && /\btest|テスト/i.test(text)),
        opensSourceForUnnamed: Number(naming.size === 0 && position <= 2),
      },
      source.features,
    );
    if (WEIGHED_KINDS.has(source.kind)) features[source.kind] = 1;
    return { source, excerpt, isRequest, namesCode: naming.has(each), nameTopics, features };
  });
}
