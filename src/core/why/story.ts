import type { Attribution } from '../attribution/attribution';
import { touchesOfClaims, traceFile, traceSymbol, type Lineage, type Touch } from '../attribution/lineage';
import type { CommittedPast } from '../attribution/predecessor';
import { distinctiveKeysOf, fingerprintOf, keyOf, keysOfLines } from '../code/fingerprint';
import { isTestFile } from '../code/grammars';
import type { CodeCommit } from '../code/history/commit-history';
import type { SourceFiles } from '../code/source-file';
import type { CodeSymbol } from '../code/symbols';
import type { Place } from '../code/target';
import { sideOf } from '../git/log';
import { namesFile } from '../index/edit-table';
import type { Index } from '../index/index';
import type { Explainer } from '../quoting/explainer';
import { groupBy, maxBy, unique } from '../support/collections';
import { DAY_MS } from '../text/dates';
import { rounded, type Change, type CommitSummary, type HistoryEvent } from './answers';

export interface Evidence {
  index: Index;
  files: SourceFiles;
  explainer: Explainer;
  attribution: Attribution;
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

function pastOf({ commits, attribution }: Evidence): CommittedPast {
  const first = commits.at(-1);
  const lines = commits.flatMap(({ hunks }) => hunks.flatMap((hunk) => hunk.lines));
  const beforeMoves = commits.filter(({ path }, at) => at > 0 && path !== commits[at - 1]?.path);
  const versions = unique([...beforeMoves, ...commits.slice(-1)]).map((commit) => ({
    path: commit.path ?? '',
    lines: sideOf(commit, '-'),
    deadline: attribution.commitTimes.deadlineOf(commit),
  }));
  return {
    versions,
    born: first && attribution.commitTimes.deadlineOf(first),
    added: keysOfLines(lines.filter((line) => line.startsWith('+')).map((line) => line.slice(1))),
  };
}

/** All that the transcripts and git say about one piece of code. */
export class Story {
  private readonly chapters: Chapter[];
  private readonly changes = new Map<Chapter, Change | undefined>();
  private readonly carriers = new Map<Touch, CodeCommit | undefined>();

  constructor(
    private readonly place: Place,
    private readonly evidence: Evidence,
  ) {
    const past = pastOf(evidence);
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

  /** The change that wrote most of today's lines, and the number of changes, without reading all their conversations. */
  mainChange(): { change?: Change; count: number } {
    const others = this.chapters.filter(({ isOrigin }) => !isOrigin);
    const main = maxBy(others.toReversed(), (chapter) => this.linesOf(chapter));
    return { change: main && this.linesOf(main) > 0 ? this.changeOf(main) : undefined, count: others.length };
  }

  commits(): CommitSummary[] {
    return this.evidence.commits.map((commit) => this.summaryOf(commit));
  }

  events(): HistoryEvent[] {
    const { explainer, commits } = this.evidence;
    const changes = this.chapters.flatMap((chapter): HistoryEvent[] => {
      const change = this.changeOf(chapter);
      const hunks = chapter.touches.flatMap(({ edit, positions }) => explainer.hunksOf(edit, positions));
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
    return this.evidence.index.edits.declaring(symbol.name).some(({ path }) => !isTestFile(path));
  }

  private isJustLines(): boolean {
    return !this.place.symbol && !this.place.isWholeFile;
  }

  private lineage(past: CommittedPast): Lineage {
    const { symbol, isWholeFile } = this.place;
    const { index, files, attribution, symbols } = this.evidence;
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
      const { lead, touches } = chapter;
      const names = this.isStandIn() ? [] : unique([lead.name, this.place.symbol?.name].flatMap((name) => name ?? []));
      const explanation = this.evidence.explainer.explain(
        lead.edit,
        lead.positions,
        { names, owner: this.place.symbol?.qualifiedName.split('.').at(-2) },
        this.carrierOf(lead),
      );
      const confidence = rounded(Math.max(...touches.map((touch) => touch.confidence)));
      this.changes.set(chapter, explanation && { ...explanation, confidence, lines: this.linesOf(chapter) });
    }
    return this.changes.get(chapter);
  }

  /** Blank lines and lone brackets count for whoever wrote the line above: a diff cannot tell one from another. */
  private linesOf({ lead: { edit } }: Chapter): number {
    const { file, start, end } = this.place;
    let count = 0;
    let isOurs = false;
    for (let at = start - 1; at < end; at++) {
      const author = this.evidence.attribution.claims[at]?.edit;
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
        this.evidence.commits.findLast(
          (commit) =>
            this.evidence.attribution.commitTimes.deadlineOf(commit) >= edit.notBefore &&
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
    const sessions = unique(
      carried.flatMap(({ edit }) => this.evidence.index.sessions.get(edit.session)?.session ?? []),
    );
    return { hash, author, time: new Date(time).toISOString(), subject, body, introduced, sessions };
  }
}
