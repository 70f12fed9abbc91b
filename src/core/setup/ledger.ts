import { join } from 'node:path';
import * as v from 'valibot';
import { newerFormatError, storeError } from '../errors';
import { replaceFile, textOf } from '../support/files';
import { asObject, parseJson } from '../support/json';
import { normalizePath } from '../support/recorded-path';
import { dataFolderOf } from '../workspace/data-folder';
import type { Workspace } from '../workspace/workspace';
import { Addition } from './editing/addition';

const FORMAT = 1;

const Ledger = v.object({
  setups: v.array(v.object({ agent: v.string(), root: v.string(), additions: v.array(Addition) })),
  /** By file. */
  memos: v.record(v.string(), v.record(v.string(), v.string())),
  /** The files and folders that setup made. */
  created: v.array(v.string()),
});

/** What setup has done on this machine. Workspaces and agents share files, so there is one for all. */
export type Ledger = v.InferOutput<typeof Ledger>;
export type RecordedSetup = Ledger['setups'][number];

const pathOf = ({ env }: Workspace): string => join(dataFolderOf(env), 'setup.json');

export function readLedger(workspace: Workspace): Ledger {
  const path = pathOf(workspace);
  const text = textOf(path);
  if (text === undefined) return { setups: [], memos: {}, created: [] };
  const stored = parseJson(text);
  if (Number(asObject(stored).format) > FORMAT) throw newerFormatError(path);
  const { success, output } = v.safeParse(Ledger, stored);
  if (!success) throw storeError(`${path} is damaged. Delete it and run setup again.`);
  return output;
}

export function writeLedger(workspace: Workspace, ledger: Ledger): void {
  replaceFile(pathOf(workspace), JSON.stringify({ format: FORMAT, ...ledger }, null, 2), 'private');
}

/** A setup also holds in the repository's worktrees, and after the folder has moved. */
export function setupsIn(workspace: Workspace, ledger: Ledger): RecordedSetup[] {
  const roots = workspace.roots();
  return ledger.setups.filter(({ root }) => roots.includes(normalizePath(root)));
}
