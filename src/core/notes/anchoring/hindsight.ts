import { SourceFile } from '../../code/source-file';
import { recentSteps, stagedChanges, type Step } from '../../git/changes';
import { headVersionOf } from '../../git/checkout';
import { GitCache } from '../../git/git-cache';
import { isCommitHash, readObjects } from '../../git/objects';
import { renamesIn } from '../../git/renames';
import { groupBy, unique } from '../../support/collections';
import { decodeText } from '../../text/decode';
import type { Workspace } from '../../workspace/workspace';
import type { Attacher } from './attacher';
import type { Match } from './clue';
import { editionOf } from './edition';
import { Past } from './past';
import { Replay } from './replay';
import { isBinary, type Survey } from './survey';
import { placeOf, type Trail } from './trail';
import { namedIn, WrittenClue } from './written-clue';

const BATCH = 100;

interface Doubt {
  trail: Trail;
  match: Match;
}

type Side = Pick<Match, 'path' | 'symbol'>;

async function declares(file: SourceFile, name: string | undefined): Promise<boolean> {
  return name === undefined || (await editionOf(file).units()).some(({ symbol }) => symbol.qualifiedName === name);
}

interface Former {
  commit: string | undefined;
  path: string;
}

/** What git's history adds. Everything works without it. */
export class Hindsight {
  private readonly histories: GitCache<{ steps: Step[]; replay: Replay }>;
  private readonly past: Past;

  constructor(
    private readonly workspace: Workspace,
    private readonly survey: Survey,
    private readonly attacher: Attacher,
  ) {
    this.histories = new GitCache(workspace.git, 1);
    this.past = new Past(workspace.git);
  }

  async renames(): Promise<Map<string, string>> {
    const [{ steps }, staged] = await Promise.all([this.history(), stagedChanges(this.workspace.git)]);
    return renamesIn([...steps.flatMap(({ changes }) => changes), ...staged]);
  }

  /** Finds out what the commits since each note did with its function. */
  async replay(trails: readonly Trail[]): Promise<void> {
    if (trails.length === 0) return;
    const { replay } = await this.history();
    // File by file, so that the versions that were read are still at hand.
    for (const trail of [...groupBy(trails, ({ path }) => path).values()].flat()) {
      if (trail.replayedBy === replay) continue;
      trail.fate = await replay.fateOf(trail);
      trail.replayedBy = replay;
    }
  }

  /** Gives each attachment that has a commit but no anchor the anchor that its code had in that commit. */
  async recall(trails: readonly Trail[], onAdopted: () => void): Promise<void> {
    const fresh = trails.filter(
      ({ clue, recalled, attachment }) => !recalled && clue instanceof WrittenClue && isCommitHash(attachment.commit),
    );
    const work = this.eachFile(
      fresh,
      ({ attachment, path }) => ({ commit: attachment.commit, path }),
      async (trail, file) => {
        const named = await namedIn(file, trail.attachment);
        if (!named) return;
        const place = { file, symbol: named.symbol, ...(named.lines ?? file.whole), isWholeFile: !named.lines };
        trail.adopt(await this.attacher.attach(place, undefined));
        onAdopted();
      },
    );
    for (const trail of fresh) trail.recalled = work;
    await Promise.all(unique(trails.map(({ recalled }) => recalled ?? work)));
  }

  /** Finds out which of these places existed beside the attachment's own code, and so are not that code. */
  async vet(doubts: readonly Doubt[]): Promise<void> {
    const fresh = doubts.filter(
      ({ trail, match }) => !trail.stoodBeside.has(placeOf(match)) && (match.symbol !== undefined || !match.lines),
    );
    const having = async (asked: readonly Doubt[], sideOf: (doubt: Doubt) => Side): Promise<Doubt[]> => {
      const found: Doubt[] = [];
      const formerOf = (doubt: Doubt): Former => ({ commit: doubt.trail.attachment.commit, path: sideOf(doubt).path });
      await this.eachFile(asked, formerOf, async (doubt, file) => {
        if (await declares(file, sideOf(doubt).symbol)) found.push(doubt);
      });
      return found;
    };
    // Both must be there: code that was not yet committed under the note's name may have been under the other.
    const existing = await having(fresh, ({ match }) => match);
    const beside = new Set(await having(existing, ({ trail }) => ({ path: trail.path, symbol: trail.symbol })));
    for (const doubt of fresh) doubt.trail.stoodBeside.set(placeOf(doubt.match), beside.has(doubt));
  }

  private history(): Promise<{ steps: Step[]; replay: Replay }> {
    return this.histories.get('', headVersionOf(this.workspace.checkout), async () => {
      const steps = await recentSteps(this.workspace.git);
      return { steps, replay: new Replay(steps, this.past, this.attacher, this.survey) };
    });
  }

  /** Reads each file once, however many ask for it. Those that a commit lacks are left out. */
  private async eachFile<Item>(
    items: readonly Item[],
    formerOf: (item: Item) => Former,
    use: (item: Item, file: SourceFile) => Promise<void>,
  ): Promise<void> {
    const asked = items.map((item) => ({ item, ...formerOf(item) })).filter(({ commit }) => isCommitHash(commit));
    const groups = [...groupBy(asked, ({ commit = '', path }) => `${commit}:${path}`)];
    for (let at = 0; at < groups.length; at += BATCH) {
      const batch = groups.slice(at, at + BATCH);
      const blobs = await readObjects(
        this.workspace.git,
        batch.map(([name]) => name),
      );
      for (const [index, [, group]] of batch.entries()) {
        const [bytes, path = ''] = [blobs[index], group[0]?.path];
        if (!bytes || isBinary(path, bytes)) continue;
        const file = new SourceFile(path, decodeText(bytes));
        for (const { item } of group) {
          await use(item, file);
          if (this.survey.pace.isDue) await this.survey.pace.pause();
        }
      }
    }
  }
}
