import { causeOf } from '../errors';
import type { TeamRequest } from './results';
import type { Team } from './team';
import { problemLinesOfTransfer, summaryOfPull, summaryOfPush } from './wording';

/** What came of a sync, as lines for a log. */
export interface Synced {
  changes: string[];
  failures: string[];
  hasPulled: boolean;
}

/** Pulls, and pushes if the user has agreed to that. A push that fails takes nothing from the pull's report. */
export async function sync(team: Team, request: TeamRequest): Promise<Synced> {
  const pulled = await team.pull(request);
  const hasPulled = pulled.added + pulled.updated + pulled.removed > 0;
  const changes = hasPulled ? [`Pulled from the team: ${summaryOfPull(pulled)}`] : [];
  const failures = problemLinesOfTransfer(pulled);
  try {
    if (!(await team.isAgreed(request))) return { changes, failures, hasPulled };
    const pushed = await team.push(request);
    if (pushed.sent + pushed.withdrawn > 0) changes.push(`Pushed to the team: ${summaryOfPush(pushed)}`);
    failures.push(...problemLinesOfTransfer({ failed: pushed.failed }));
  } catch (error) {
    failures.push(causeOf(error));
  }
  return { changes, failures, hasPulled };
}
