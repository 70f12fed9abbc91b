import { hashOf } from '../../text/hash';
import { stampOf, type Edit, type SessionEvent } from '../session';
import { appliedPatchEdits } from './shell-edits';
import { parseShell } from './shell-syntax';

const PATCH_FILE = /\.(?:patch|diff)$/;

/** Adds the edits of commands that applied a patch file which an earlier call had written. */
export function withAppliedPatches(events: readonly SessionEvent[], folder: string): SessionEvent[] {
  const patches: Edit[] = [];
  return events.flatMap((event): SessionEvent[] => {
    if (event.kind === 'edit' && PATCH_FILE.test(event.path)) patches.push(event);
    if (patches.length === 0 || event.kind !== 'tool' || event.name !== 'shell' || event.error !== undefined)
      return [event];
    const calls = parseShell(event.detail);
    // A command that writes its own patch file has been read already.
    if (calls.some(({ output }) => PATCH_FILE.test(output?.path ?? ''))) return [event];
    const edits = calls
      .filter((call) => call.input === undefined && !call.pipedFrom)
      .flatMap((call) => appliedPatchEdits(call, folder, patches));
    const stamp = { ...stampOf(event), viaShell: true } as const;
    return [event, ...edits.map((edit) => ({ ...edit, ...stamp, key: hashOf(String(event.key), edit.path) }))];
  });
}
