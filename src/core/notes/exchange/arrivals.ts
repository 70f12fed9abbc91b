import { causeOf } from '../../errors';
import type { Git } from '../../git/git';
import { isCommitHash } from '../../git/objects';
import { commitsOfFile, timeOfCommit } from '../../git/touched-files';
import { groupBy } from '../../support/collections';
import { newEntryId } from '../entry-id';
import type { Account, Ledger } from '../ledger';
import { cleanLine, contentOf, type Content } from '../new-note';
import { digestOf, isPlainId } from './digest';
import type { Draft } from './draft';
import type { Outcomes } from './outcomes';
import type { Found } from './reading';

/** A draft that has been given its id. */
export interface Arrival extends Found {
  id: string;
  origin: string;
  content: Content;
  /** The note that it is already. */
  present?: Account;
  /** The drafts that say the same, itself among them. */
  alike: Draft[];
  /** The notes that were made from other versions of it. */
  versions: Account[];
}

/** Ends the note's id. It depends on the source alone, so every clone and every later import arrives at the same. */
function markOf({ identity, origin, spot, proposed }: Draft, content: Content): string {
  const said = identity ?? [origin, content, spot?.path, spot?.symbol ?? spot?.lines, proposed ?? false];
  // Redacted, because a short digest of a password could be searched for.
  const json = JSON.stringify(said, (_, value: unknown) =>
    typeof value === 'string' ? cleanLine(value).normalize('NFC') : value,
  );
  return digestOf(JSON.parse(json));
}

/** A source that gives no date or author is dated by git, and else by its file. */
async function dated({ draft, inside, modified }: Found, git: Git): Promise<Draft & { created: string }> {
  const log = inside !== undefined && (draft.datedBy ?? !draft.created) ? await commitsOfFile(git, inside) : [];
  const filed = log.at(draft.datedBy === 'last' ? 0 : -1);
  const ownTime =
    !draft.created && isCommitHash(draft.commit) ? await timeOfCommit(git, draft.commit ?? '') : undefined;
  return {
    ...draft,
    created: draft.created ?? new Date(ownTime ?? filed?.time ?? modified).toISOString(),
    author: draft.author || (draft.datedBy && filed?.author),
    commit: draft.commit || (draft.datedBy && log[0]?.hash),
  };
}

/** One for each note that the drafts make, with what the ledger already has of it. */
export async function arrivalsOf(
  found: readonly Found[],
  ledger: Ledger,
  git: Git,
  outcomes: Outcomes,
): Promise<Arrival[]> {
  const marked = found.flatMap((each) => {
    try {
      // A kind that came back from an export may be one that only its writer knows.
      const content = { ...contentOf({ ...each.draft, kind: undefined }), kind: cleanLine(each.draft.kind) };
      return [{ ...each, content, origin: cleanLine(each.draft.origin), mark: markOf(each.draft, content) }];
    } catch (error) {
      outcomes.tell(
        'failed',
        each,
        `${each.draft.origin}: ${each.draft.title.trim() ? causeOf(error) : 'it has no text'}`,
      );
      return [];
    }
  });
  const accounts = [...ledger.accounts.values()];
  const byMark = new Map(accounts.map((account) => [account.note.id.split('-').at(-1), account]));
  const byOrigin = groupBy(accounts, ({ note }) => note.origin);
  const arrivals: Arrival[] = [];
  const taken = new Map<string, Arrival>();
  marked.sort(
    (a, b) =>
      Number(!!a.draft.isCopy) - Number(!!b.draft.isCopy) ||
      (b.draft.updated ?? '').localeCompare(a.draft.updated ?? ''),
  );
  for (const [mark, [first, ...rest]] of groupBy(marked, (each) => each.mark)) {
    if (!first) continue;
    const rival = taken.get(first.origin);
    if (rival) {
      outcomes.tell('skipped', first, `${first.origin} was taken from ${rival.path}, which words it differently`);
      continue;
    }
    const { exported } = first.draft;
    const ownId = exported && !exported.isChanged && isPlainId(exported.id) ? exported.id : undefined;
    const present = byMark.get(mark) ?? ledger.accounts.get(ownId ?? '');
    const draft = present ? first.draft : await dated(first, git);
    const id = present?.note.id ?? ownId ?? newEntryId(first.content.title, draft.created ?? '', mark);
    const versions = exported ? [ledger.accounts.get(exported.id) ?? []].flat() : (byOrigin.get(first.origin) ?? []);
    const arrival = { ...first, draft, id, present, versions, alike: [first, ...rest].map((each) => each.draft) };
    // Notes that come back from an export may share the origin that they had before.
    if (!exported) taken.set(first.origin, arrival);
    arrivals.push(arrival);
  }
  // Where a source numbers its notes, one that is still in it under another number has not been replaced.
  const current = new Set(arrivals.map(({ id }) => id));
  return arrivals.map((each) => ({ ...each, versions: each.versions.filter(({ note }) => !current.has(note.id)) }));
}
