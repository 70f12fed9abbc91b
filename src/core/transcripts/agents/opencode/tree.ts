import { basename, dirname, join } from 'node:path';
import { namesIn, statOf } from '../../../support/files';
import { asObject, asText, isObject, type Json } from '../../../support/json';
import type { BundleFormat, Source, StoreEntry } from '../../agent';
import { sideJson } from '../../side-file';
import { byCreation, messageWithParts } from './messages';
import { factsOf, logOf, withTopmostParent } from './session-log';

/**
 * The store before OpenCode 1.2: `session/<project>/<session>.json`, `message/<session>/<message>.json` and
 * `part/<message>/<part>.json`. A session's folder of messages stands for it, as its own file may be missing.
 */

const FILE_NAMES = { session: /^ses_.*\.json$/, message: /^msg[_-].*\.json$/, part: /^prt[_-].*\.json$/ };
/** Only the newest messages still change. A prompt may be queued behind the one that is being written. */
const OPEN_MESSAGES = 3;
const AT_WORK_WITHIN_MS = 24 * 3_600_000;

/** By the folder of messages. Finding one takes a look into every project's folder. */
const sessionFiles = new Map<string, string>();

const storageOf = (bundle: string): string => dirname(dirname(bundle));
const partFolderOf = (message: string): string => join(storageOf(dirname(message)), 'part', basename(message, '.json'));

function sessionFileOf(bundle: string): string | undefined {
  const known = sessionFiles.get(bundle);
  if (known && statOf(known)) return known;
  const projects = join(storageOf(bundle), 'session');
  const file = namesIn(projects)
    .map((project) => join(projects, project, `${basename(bundle)}.json`))
    .find((path) => statOf(path));
  if (file) sessionFiles.set(bundle, file);
  return file;
}

const filesIn = (folder: string, names: RegExp): string[] =>
  namesIn(folder)
    .filter((name) => names.test(name))
    .sort()
    .map((name) => join(folder, name));

function sessionInfoOf(bundle: string): Json {
  const file = sessionFileOf(bundle);
  return asObject(file && sideJson(file));
}

function recordIn(file: string, source: Source): Json[] {
  const record = sideJson(file);
  if (isObject(record)) return [record];
  source.report(`${basename(file)} is not a JSON record and was skipped`);
  return [];
}

/** For what lies below `storage`. Parts are never listed, as their message is written again when a step ends. */
export function looksAtInTree({ path, parts, isFolder }: StoreEntry): boolean {
  const [kind, , name = ''] = parts;
  if (kind === undefined) return isFolder;
  if (kind !== 'session' && kind !== 'message') return false;
  if (!isFolder) return parts.length === 3 && FILE_NAMES[kind].test(name);
  if (kind === 'session' || parts.length !== 2) return parts.length <= 2;
  // A session at rest is found by its own file, which saves listing all its messages.
  return Date.now() - (statOf(path)?.mtimeMs ?? 0) < AT_WORK_WITHIN_MS || !sessionFileOf(path);
}

export const openCodeTree: BundleFormat = {
  bundleOf(file) {
    const [name, folder] = [basename(file), dirname(file)];
    const kind = basename(dirname(folder));
    if (kind === 'message' && FILE_NAMES.message.test(name)) return folder;
    if (kind === 'part' && FILE_NAMES.part.test(name)) return null;
    // An export has the same kind of name, but not the same neighbours.
    const messages = join(storageOf(folder), 'message');
    const isSession = kind === 'session' && FILE_NAMES.session.test(name) && statOf(messages);
    return isSession ? join(messages, basename(name, '.json')) : undefined;
  },

  partsOf(bundle) {
    const open = filesIn(bundle, FILE_NAMES.message).slice(-OPEN_MESSAGES);
    const parts = open.flatMap((message) => filesIn(partFolderOf(message), FILE_NAMES.part));
    return [bundle, sessionFileOf(bundle) ?? [], open, parts].flat();
  },

  read(source) {
    const info = sessionInfoOf(source.path);
    const messages = filesIn(source.path, FILE_NAMES.message).flatMap((file) => {
      const parts = filesIn(partFolderOf(file), FILE_NAMES.part).flatMap((part) => recordIn(part, source));
      return recordIn(file, source).flatMap((message) => messageWithParts(message, parts));
    });
    if (messages.length === 0 && !asText(info.id)) return [];
    const parentOf = (id: string): string => factsOf(sessionInfoOf(join(dirname(source.path), basename(id)))).parent;
    const facts = withTopmostParent({ ...factsOf(info), id: basename(source.path) }, parentOf);
    return [logOf(facts, messages.sort(byCreation), source)];
  },
};
