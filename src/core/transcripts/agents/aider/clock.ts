import { basename, join, resolve } from 'node:path';
import { bytesOf, textOf } from '../../../support/files';
import { normalizePath, pathInside } from '../../../support/recorded-path';
import type { Source } from '../../agent';

/** When a chat began, which is the only time that Aider records. */
export interface Start {
  /** As it is written: local time, without a zone. */
  written: string;
  time: number;
  /** Otherwise `time` may be hours late, and would rule out the very commits that hold the chat's code. */
  isSure: boolean;
}

/** Readers run no programs, so this looks for the name in git's index. */
function isTracked(root: string, file: string): boolean {
  const linked = /^gitdir: (.+)/.exec(textOf(join(root, '.git')) ?? '')?.[1];
  return bytesOf(join(resolve(root, linked ?? '.git'), 'index'))?.includes(`${basename(file)}\0`) ?? false;
}

/** Only a history that lies in the workspace and was never committed is known to be in this machine's time zone. */
export function clockOf({ path, roots, modified }: Source): (written: string) => Start {
  const root = roots.find((each) => pathInside(each, normalizePath(path)) !== undefined);
  const isLocal = root !== undefined && !isTracked(root, path);
  return (written) => {
    const time = new Date(written.replace(' ', 'T')).getTime();
    return time > 0
      ? { written, time, isSure: isLocal && time <= modified }
      : { written, time: modified, isSure: false };
  };
}
