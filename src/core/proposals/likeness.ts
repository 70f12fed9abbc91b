import { addTo, tally } from '../support/collections';
import { topicsOf } from '../text/words';

/** What a note or a proposal says, reduced to its terms. */
export interface Gist {
  title: ReadonlySet<string>;
  all: ReadonlySet<string>;
  /** A title that forbids does not say the same as one that demands, in however many of the same words. */
  forbids: boolean;
}

const SAME_TITLE = 0.75;
const SAME_TEXT = 0.65;
/** Fewer terms than this can coincide. */
const MIN_TERMS = 8;

export const gistOf = (title: string, text: string): Gist => ({
  title: topicsOf(title),
  all: topicsOf(`${title} ${text}`),
  forbids: /\b(?:never|not|no|avoid)\b|n['’]t\b/i.test(title),
});

function isAlike(one: Gist, other: Gist, shared: number): boolean {
  const least = Math.min(one.all.size, other.all.size);
  if (least >= MIN_TERMS && shared >= least * SAME_TEXT) return true;
  const inTitles = [...one.title].filter((term) => other.title.has(term)).length;
  return (
    one.forbids === other.forbids && inTitles > 0 && inTitles >= Math.max(one.title.size, other.title.size) * SAME_TITLE
  );
}

/** What has been said already. */
export class Said {
  private readonly byTerm = new Map<string, Gist[]>();

  add(gist: Gist): void {
    for (const term of gist.all) addTo(this.byTerm, term, gist);
  }

  has(gist: Gist): boolean {
    const shared = new Map<Gist, number>();
    for (const term of gist.all) for (const other of this.byTerm.get(term) ?? []) tally(shared, other);
    for (const [other, count] of shared)
      if (count >= Math.min(2, gist.title.size) && isAlike(gist, other, count)) return true;
    return false;
  }
}
