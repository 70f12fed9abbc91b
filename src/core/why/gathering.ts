import type { Attribution } from '../attribution/attribution';
import { keysOfLines } from '../code/fingerprint';
import type { Alignment, CodeCommit } from '../code/history/commit-history';
import type { RepositoryTexts } from '../code/history/related-texts';
import type { CodeSymbol } from '../code/symbols';
import type { Place } from '../code/target';
import { sourcesAround } from '../evidence/conversation-sources';
import type { EditReader } from '../evidence/edit-reader';
import { describe, type Material } from '../evidence/features';
import { quotationOf, type Quotation } from '../evidence/quotation';
import { rank } from '../evidence/ranking';
import { sourcesOfCommits, sourcesOfRepository } from '../evidence/repository-sources';
import type { Rarity } from '../evidence/similarity';
import type { IndexedEdit } from '../index/edit-table';
import { Focus } from '../quoting/focus';
import { narrationOf, requestIn } from '../quoting/scene';
import { countShared } from '../support/collections';
import { squeezed } from '../text/excerpt';
import { hashOf } from '../text/hash';
import { callerOf, type Caller } from './callers';
import type { Basis } from './kept-explanations';

/** Collects the texts from the whole life of some code, and has them ranked. */

/** A turn that edited the code. */
interface EditingTurn {
  edit: IndexedEdit;
  isOrigin: boolean;
  /** How many of today's lines it wrote. */
  lines: number;
  /** What the code was called then, and is now. */
  names: string[];
  /** The commit that holds its edit. */
  carrier: () => CodeCommit | undefined;
}

interface Life {
  reader: EditReader;
  attribution: Attribution;
  alignment: Alignment;
  symbols: readonly CodeSymbol[];
  names: string[];
  turns: readonly EditingTurn[];
  /** Newest first. */
  commits: readonly CodeCommit[];
  texts?: RepositoryTexts;
}

export interface Gathered extends Material {
  caller?: Caller;
}

export interface Evidence {
  /** The best first. */
  quotations: Quotation[];
  /** Those that are likely enough for a card. */
  shown: Quotation[];
  /** With the comment above it. */
  code: string;
  caller?: Caller;
  /** A quotation that is shown speaks of the code by name. */
  isNamed: boolean;
  basis: Basis;
}

const MAX_LATER_TURNS = 2;
const COMMENT_LINE = /^\s*(?:\/\/|\/?\*|#|@)/;

export function addedBy(commits: readonly CodeCommit[]): Set<number> {
  const lines = commits.flatMap(({ hunks }) => hunks.flatMap((hunk) => hunk.lines));
  return keysOfLines(lines.filter((line) => line.startsWith('+')).map((line) => line.slice(1)));
}

function codeWithComment(lines: readonly string[], { start, end }: Pick<Place, 'start' | 'end'>): string {
  let top = start - 1;
  while (COMMENT_LINE.test(lines[top - 1] ?? '')) top--;
  return lines.slice(top, end).join('\n');
}

export function gather(place: Place, life: Life): Gathered {
  const { file, symbol, start, end } = place;
  const { reader, attribution, alignment, commits, texts } = life;
  const origin = life.turns.find(({ isOrigin }) => isOrigin);
  const later = life.turns.filter(({ isOrigin, lines }) => !isOrigin && lines > 0).sort((a, b) => b.lines - a.lines);
  const turns = [...(origin ? [origin] : []), ...later.slice(0, MAX_LATER_TURNS)];
  const [lead] = turns;
  const firstCommit = commits.at(-1);

  const caller = callerOf(place, life.symbols, (line) => {
    const edit = attribution.claims[line - 1]?.edit;
    if (origin && edit?.session === origin.edit.session && edit.turn === origin.edit.turn) return true;
    return firstCommit?.introduced === true && alignment[line - 1]?.commit?.hash === firstCommit.hash;
  });
  const facts = {
    path: file.path,
    code: codeWithComment(file.lines, place),
    names: lead?.names ?? life.names,
    owner: symbol?.qualifiedName.split('.').at(-2),
    caller: caller?.symbol.name,
    commitSubject: (lead?.carrier() ?? firstCommit)?.subject,
  };

  const requests: string[] = [];
  const spoken = turns.flatMap((turn) => {
    const scene = reader.sceneOf(turn.edit);
    if (!scene) return [];
    const request = requestIn(scene, new Focus({ ...facts, narration: narrationOf(scene) }));
    if (request) requests.push(request.asked);
    return sourcesAround(scene, request, { isLater: !turn.isOrigin, share: turn.lines / (end - start + 1) });
  });
  const today = keysOfLines(file.lines.slice(start - 1, end));
  const shareOf = (commit: CodeCommit): number => countShared(today, addedBy([commit])) / Math.max(1, today.size);
  const committed = sourcesOfCommits(commits, shareOf);
  return {
    sources: [...committed, ...spoken, ...(texts ? sourcesOfRepository(texts) : [])],
    facts,
    asked: requests[0],
    caller,
  };
}

export function evidenceOf(
  gathered: Gathered,
  { withGit, isComplete }: { withGit: boolean; isComplete: boolean },
  rarityOf: Rarity,
): Evidence {
  const { sources, facts, caller } = gathered;
  const wanted = withGit ? sources : sources.filter(({ conversation }) => conversation);
  const { ranked, shown } = rank(describe({ ...gathered, sources: wanted }, rarityOf));
  return {
    quotations: ranked.map(quotationOf),
    shown: shown.map(quotationOf),
    code: facts.code,
    caller,
    isNamed: shown.some(({ namesCode }) => namesCode),
    basis: {
      code: hashOf(squeezed(facts.code)),
      evidence: isComplete ? hashOf(...sources.map(({ text }) => text)) : undefined,
    },
  };
}
