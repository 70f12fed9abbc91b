import type { Target } from '../code/target';
import type { NewNote } from '../notes/new-note';
import type { Recorded } from '../notes/scribe';
import type { Parts } from '../parts';
import type {
  Backfilled,
  BackfillRequest,
  Captured,
  CaptureRequest,
  Proposal,
  ProposalDetail,
  ProposalList,
  ProposalsRequest,
} from './results';

/** The review queue's share of `Memory`. Plain data in and out. An id may be cut short. */
export class Proposals {
  constructor(private readonly parts: Parts) {}

  /** Best first. Only the sessions that changed since the last call are read. */
  async list({ limit, source, dismissed }: ProposalsRequest = {}): Promise<ProposalList> {
    const queue = await (await import('./queue')).queueOf(this.parts);
    const proposals = (dismissed ? queue.dismissed : queue.waiting)
      .map(({ proposal }) => proposal)
      .filter((proposal) => source === undefined || proposal.source === source);
    return { proposals: proposals.slice(0, limit), total: proposals.length };
  }

  async get(id: string): Promise<ProposalDetail> {
    return (await import('./verdicts')).detailOf(this.parts, id);
  }

  /** Writes the note. `changes` may hold `dryRun`. A target of `{ path: '.' }` is the project. */
  async accept(id: string, changes: Partial<NewNote> = {}, target?: Target): Promise<Recorded> {
    return (await import('./verdicts')).accept(this.parts, id, changes, target);
  }

  async dismiss(id: string, { dryRun = false } = {}): Promise<Proposal> {
    return (await import('./verdicts')).dismiss(this.parts, id, dryRun);
  }

  /** Takes back a dismissal. */
  async restore(id: string, { dryRun = false } = {}): Promise<Proposal> {
    return (await import('./verdicts')).restore(this.parts, id, dryRun);
  }

  /** Adds the reasons in past commit messages to the queue. */
  async backfill(request: BackfillRequest = {}): Promise<Backfilled> {
    return (await import('./backfill')).backfill(this.parts, request);
  }

  /** Adds what a pasted thread or a file decides to the queue. */
  async capture(request: CaptureRequest): Promise<Captured> {
    return (await import('./capture')).capture(this.parts, request);
  }

  /** Deletes what was kept of a capture. Notes that were accepted from it stay. */
  async forgetCapture(id: string, { dryRun = false } = {}): Promise<{ id: string }> {
    return { id: (await import('./capture')).forgetCapture(this.parts, id, dryRun) };
  }
}
