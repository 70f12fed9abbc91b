import type { CodeCommit } from '../../code/history/commit-history';
import type { Place } from '../../code/target';
import { GitCache } from '../../git/git-cache';
import type { FoundRefs, Refs } from '../../git/refs';
import { definedIn, groupBy } from '../../support/collections';
import { asList, asObject, asText, type Json } from '../../support/json';
import { wordsOf } from '../../text/words';
import type { Workspace } from '../../workspace/workspace';
import type { Contribution } from '../contribution';
import { shownText } from '../names';
import type { Claim, Reader } from '../reader';
import type { Summary } from '../record';
import { branchesAt, ownRefOf, sessionsOf, type SavedSession } from './checkpoints';
import { heldPromptsOf, heldTranscriptOf } from './transcripts';

const MAX_CHECKPOINTS = 100;
const MAX_LEARNINGS = 5;

/** A model guessed the line numbers of its findings, so they go by the code's name. */
function summaryOf(recorded: Json, path: string, { symbol, isWholeFile }: Place): Summary | undefined {
  const isAboutIt = (text: string): boolean => (symbol ? wordsOf(text).includes(symbol.name) : isWholeFile);
  const findings = asList(asObject(recorded.learnings).code).map(asObject);
  const learnings = findings
    .filter((each) => each.path === path && isAboutIt(asText(each.finding)))
    .slice(0, MAX_LEARNINGS)
    .flatMap(({ finding }) => shownText(finding) ?? []);
  const texts = definedIn({ intent: shownText(recorded.intent), outcome: shownText(recorded.outcome) });
  return Object.keys(texts).length + learnings.length > 0 ? { ...texts, learnings } : undefined;
}

/** A checkpoint names files and no lines. Which lines a session wrote, only its transcript tells. */
export class EntireReader implements Reader {
  readonly source = 'entire';
  private readonly sessions: GitCache<SavedSession[]>;

  constructor(
    private readonly workspace: Workspace,
    private readonly refs: Refs,
  ) {
    this.sessions = new GitCache(workspace.git, 200);
  }

  versionFor(commits: readonly CodeCommit[]): string {
    const checkpoints = commits.flatMap((commit) => commit.checkpoints);
    return checkpoints.length > 0 ? this.refsOf(checkpoints).version : '';
  }

  async claimsOn({ commit, path }: Contribution, place: Place): Promise<Claim[]> {
    if (!commit || commit.checkpoints.length === 0) return [];
    const { git } = this.workspace;
    const checkpoints = commit.checkpoints.slice(0, MAX_CHECKPOINTS);
    const { names, version } = this.refsOf(checkpoints);
    const saved = await this.sessions.get(commit.hash, version, () => sessionsOf(git, names, checkpoints));
    return [...groupBy(saved, ({ session }) => session)].flatMap(([session, all]): Claim[] => {
      const inFile = all.filter(({ files }) => files.includes(path));
      // Entire lists no files for a commit that the agent made in the middle of a turn.
      const own = inFile.length > 0 ? inFile : all.filter(({ files }) => files.length === 0);
      if (own.length === 0) return [];
      const fullest = all.toReversed();
      return [
        {
          covers: inFile.length > 0 ? 'file' : 'commit',
          agent: own[0]?.agent,
          session,
          entries: own.map(({ checkpoint, time, model, summary }) => ({
            id: checkpoint,
            time,
            model,
            summary: summaryOf(summary, path, place),
          })),
          transcripts: [
            ...fullest.flatMap((each) => heldTranscriptOf(this.workspace, each)),
            ...inFile.flatMap((each) => heldPromptsOf(git, each)),
          ],
        },
      ];
    });
  }

  private refsOf(checkpoints: readonly string[]): FoundRefs {
    return this.refs.find([...checkpoints.map(ownRefOf), ...branchesAt(this.refs.remotes())]);
  }
}
