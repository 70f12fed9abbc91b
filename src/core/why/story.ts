import type { Attribution } from '../attribution/attribution';
import { touchesOfClaims, traceFile, traceSymbol, type Lineage, type Touch } from '../attribution/lineage';
import type { CommittedPast } from '../attribution/predecessor';
import { distinctiveKeysOf, fingerprintOf, keyOf } from '../code/fingerprint';
import { isTestFile } from '../code/grammars';
import type { Alignment, CodeCommit } from '../code/history/commit-history';
import type { RepositoryTexts } from '../code/history/related-texts';
import type { SourceFiles } from '../code/source-file';
import type { CodeSymbol } from '../code/symbols';
import type { Place } from '../code/target';
import { describe, type Candidate } from '../evidence/features';
import type { Rarity } from '../evidence/similarity';
import { sideOf } from '../git/log';
import { namesFile } from '../index/edit-table';
import type { Index } from '../index/index';
import type { EditReader } from '../evidence/edit-reader';
import { groupBy, maxBy, unique } from '../support/collections';
import { RecentCache } from '../support/recent-cache';
import { DAY_MS } from '../text/dates';
import { rounded, type Change, type CommitSummary, type HistoryEvent, type Author } from './answers';
import { addedBy, evidenceOf, gather, type Evidence, type Gathered } from './gathering';

export interface StoryInputs {
  index: Index;
  files: SourceFiles;
  reader: EditReader;
  attribution: Attribution;
  alignment: Alignment;
  symbols: readonly CodeSymbol[];
  commits: readonly CodeCommit[];
}

/** The edits that one turn made to the code, oldest first. */
interface Chapter {
  touches: Touch[];
  /** The one that stands for the turn. */
  lead: Touch;
  isOrigin: boolean;
}

/** A commit that adds an edit's lines later than this has only moved them. */
const COMMIT_DELAY_MS = { samePath: 70 * DAY_MS, otherPath: 3_600_000 };

const confidenceOf = ({ touches }: Chapter): number => rounded(Math.max(...touches.map((touch) => touch.confidence)));

function pastOf({ commits, attribution }: StoryInputs): CommittedPast {
  const first = commits.at(-1);
  const beforeMoves = commits.filter(({ path }, at) => at > 0 && path !== commits[at - 1]?.path);
  const versions = unique([...beforeMoves, ...commits.slice(-1)]).map((commit) => ({
    path: commit.path ?? '',
    lines: sideOf(commit, '-'),
    deadline: attribution.commitTimes.deadlineOf(commit),
  }));
  return {
    versions,
    born: first && attribution.commitTimes.deadlineOf(first),
    added: addedBy(commits),
  };
}

/** All that the transcripts and git say about one piece of code. */
export class Story {
  private readonly chapters: Chapter[];
  private readonly changes = new Map<Chapter, Change | undefined>();
  private readonly carriers = new Map<Touch, CodeCommit | undefined>();
  private readonly ranked = new RecentCache<Evidence>(2);

  constructor(
    private readonly place: Place,
    private readonly inputs: StoryInputs,
  ) {
    const past = pastOf(inputs);
    const { touches, origin } = this.lineage(past);
    // Code that was committed before the edit cannot have begun with it, whatever the transcript suggests.
    const trueOrigin =
      origin && (origin.edit.notBefore <= (past.born ?? Infinity) || this.isJustLines()) ? origin : undefined;
    const turns = groupBy(touches.toReversed(), ({ edit }) => `${edit.session} ${edit.turn}`);
    this.chapters = [...turns.values()].flatMap((own) => {
      const lead = own.find((touch) => touch === trueOrigin) ?? maxBy(own, ({ positions }) => positions.length);
      return lead ? [{ touches: own, lead, isOrigin: lead === trueOrigin }] : [];
    });
  }

  origin(): Change | null {
    const chapter = this.chapters.find(({ isOrigin }) => isOrigin);
    return (chapter && this.changeOf(chapter)) ?? null;
  }

  otherChanges(): Change[] {
    return this.chapters.flatMap((chapter) => (chapter.isOrigin ? [] : (this.changeOf(chapter) ?? [])));
  }

  /** Who wrote the code, without weighing what they said. `main` is the other turn that wrote most of today's lines. */
  authorship(): { origin?: Author; main?: Author; laterTurns: number; length: number } {
    const others = this.chapters.filter(({ isOrigin }) => !isOrigin);
    const main = maxBy(others.toReversed(), (chapter) => this.linesOf(chapter));
    const authorOf = (chapter: Chapter | undefined): Author | undefined => {
      const writer = chapter && this.inputs.reader.writerOf(chapter.lead.edit);
      return writer && { ...writer, confidence: confidenceOf(chapter), lines: this.linesOf(chapter) };
    };
    return {
      origin: authorOf(this.chapters.find(({ isOrigin }) => isOrigin)),
      main: main && this.linesOf(main) > 0 ? authorOf(main) : undefined,
      laterTurns: others.length,
      length: this.place.end - this.place.start + 1,
    };
  }

  /** `texts` is undefined while git is still gathering them. */
  evidence(texts: RepositoryTexts | undefined, withGit: boolean): Evidence {
    return this.ranked.get(String(withGit), texts, () =>
      evidenceOf(this.gathered(texts), { withGit, isComplete: texts !== undefined }, this.rarityOf),
    );
  }

  candidates(texts: RepositoryTexts): Candidate[] {
    return describe(this.gathered(texts), this.rarityOf);
  }

  private readonly rarityOf: Rarity = (topic) => this.inputs.index.texts.rarityOf(topic);

  private gathered(texts: RepositoryTexts | undefined): Gathered {
    const turns = this.chapters.map((chapter) => ({
      edit: chapter.lead.edit,
      isOrigin: chapter.isOrigin,
      lines: this.linesOf(chapter),
      names: this.namesIn(chapter),
      carrier: () => this.carrierOf(chapter.lead),
    }));
    return gather(this.place, { ...this.inputs, turns, names: this.namesIn(undefined), texts });
  }

  private namesIn(chapter: Chapter | undefined): string[] {
    return this.isStandIn() ? [] : unique([chapter?.lead.name, this.place.symbol?.name].flatMap((name) => name ?? []));
  }

  commits(): CommitSummary[] {
    return this.inputs.commits.map((commit) => this.summaryOf(commit));
  }

  events(): HistoryEvent[] {
    const { reader, commits } = this.inputs;
    const changes = this.chapters.flatMap((chapter): HistoryEvent[] => {
      const change = this.changeOf(chapter);
      const hunks = chapter.touches.flatMap(({ edit, positions }) => reader.hunksOf(edit, positions));
      return change ? [{ type: chapter.isOrigin ? 'created' : 'changed', ...change, hunks }] : [];
    });
    return [
      ...changes,
      ...commits
        .toReversed()
        .map((commit): HistoryEvent => ({ type: 'commit', ...this.summaryOf(commit), hunks: commit.hunks })),
    ];
  }

  /** A fake in a test has the name of the real thing, and what is said under that name is about the real one. */
  private isStandIn(): boolean {
    const { file, symbol } = this.place;
    if (!symbol || !isTestFile(file.path)) return false;
    return this.inputs.index.edits.declaring(symbol.name).some(({ path }) => !isTestFile(path));
  }

  private isJustLines(): boolean {
    return !this.place.symbol && !this.place.isWholeFile;
  }

  private lineage(past: CommittedPast): Lineage {
    const { symbol, isWholeFile } = this.place;
    const { index, files, attribution, symbols } = this.inputs;
    if (symbol) {
      const isOnlyOfName = symbols.every((other) => other === symbol || other.name !== symbol.name);
      return traceSymbol({ table: index.edits, files, past }, attribution, symbol, isOnlyOfName);
    }
    if (isWholeFile) return traceFile(this.place.file, attribution, past);
    const standing = touchesOfClaims(attribution.claims, this.place);
    return { touches: standing, origin: maxBy(standing.toReversed(), ({ positions }) => positions.length) };
  }

  private changeOf(chapter: Chapter): Change | undefined {
    if (!this.changes.has(chapter)) {
      const { lead } = chapter;
      const names = this.namesIn(chapter);
      const account = this.inputs.reader.accountOf(
        lead.edit,
        lead.positions,
        { names, owner: this.place.symbol?.qualifiedName.split('.').at(-2) },
        this.carrierOf(lead),
      );
      const confidence = confidenceOf(chapter);
      this.changes.set(chapter, account && { ...account, confidence, lines: this.linesOf(chapter) });
    }
    return this.changes.get(chapter);
  }

  /** Blank lines and lone brackets count for whoever wrote the line above: a diff cannot tell one from another. */
  private linesOf({ lead: { edit } }: Chapter): number {
    const { file, start, end } = this.place;
    let count = 0;
    let isOurs = false;
    for (let at = start - 1; at < end; at++) {
      const author = this.inputs.attribution.claims[at]?.edit;
      if ((file.prints[at]?.size ?? 0) > 1) isOurs = author?.session === edit.session && author.turn === edit.turn;
      if (isOurs) count++;
    }
    return count;
  }

  /** The first commit after an edit that adds one of the lines that it added. */
  private carrierOf(touch: Touch): CodeCommit | undefined {
    if (!this.carriers.has(touch)) {
      const { edit, positions } = touch;
      const written = distinctiveKeysOf(
        positions.flatMap((at) => edit.lines[at] ?? []).filter(({ mark }) => mark === '+'),
      );
      const addsOne = ({ hunks }: CodeCommit): boolean =>
        hunks.some(({ lines }) =>
          lines.some((line) => line.startsWith('+') && written.has(keyOf(fingerprintOf(line.slice(1))))),
        );
      const onlyMovedIt = ({ path, time }: CodeCommit): boolean =>
        time >
        edit.time +
          (path === undefined || namesFile(edit.path, path) ? COMMIT_DELAY_MS.samePath : COMMIT_DELAY_MS.otherPath);
      this.carriers.set(
        touch,
        this.inputs.commits.findLast(
          (commit) =>
            this.inputs.attribution.commitTimes.deadlineOf(commit) >= edit.notBefore &&
            addsOne(commit) &&
            !onlyMovedIt(commit),
        ),
      );
    }
    return this.carriers.get(touch);
  }

  private summaryOf(commit: CodeCommit): CommitSummary {
    const { hash, author, time, subject, body, introduced } = commit;
    const carried = this.chapters.flatMap(({ touches }) => touches).filter((touch) => this.carrierOf(touch) === commit);
    const sessions = unique(carried.flatMap(({ edit }) => this.inputs.index.sessions.get(edit.session)?.session ?? []));
    return { hash, author, time: new Date(time).toISOString(), subject, body, introduced, sessions };
  }
}
