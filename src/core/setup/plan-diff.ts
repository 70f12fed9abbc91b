import { structuredPatch } from 'diff';
import { redact } from '../privacy/redact';
import type { FileChange, FileDiff, SetupPlan } from './results';

function diffOfFile({ path, purpose, before, after }: FileChange): FileDiff {
  const { hunks } = structuredPatch('', '', before ?? '', after ?? '', '', '', { context: 2 });
  const lines = hunks.flatMap((hunk) => [
    `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
    ...hunk.lines.filter((line) => !line.startsWith('\\')),
  ]);
  const action = before === null ? 'create' : after === null ? 'remove' : 'change';
  return { path, purpose, action, diff: redact(lines.join('\n')) };
}

export const withDiffs = (plan: SetupPlan<FileChange>): SetupPlan => ({ ...plan, files: plan.files.map(diffOfFile) });
