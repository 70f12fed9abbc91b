import { withAppliedPatches } from './edits/patch-files';
import type { SessionEvent, SessionLog } from './session';
import { withoutSurplusSupplements } from './supplements';

/** What is done to every agent's sessions after reading, as it takes more than one event. `earlier` are the events that the log goes on from. */
export function finished(log: SessionLog, earlier: readonly SessionEvent[] = []): SessionLog {
  return { ...log, events: withAppliedPatches(withoutSurplusSupplements(log.events, earlier), log.folders[0] ?? '') };
}
