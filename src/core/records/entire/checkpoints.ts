import type { Git } from '../../git/git';
import { findBlobs, readFewObjects, type Blob } from '../../git/objects';
import { asList, asObject, asText, asTime, isObject, parseJson, type Json } from '../../support/json';
import { decodeText } from '../../text/decode';
import { agentIn, nameIn } from '../names';

/** One session's part of a checkpoint. */
export interface SavedSession {
  checkpoint: string;
  session: string;
  agent?: string;
  model?: string;
  time?: number;
  files: string[];
  /** As recorded. */
  summary: Json;
  /** The pieces of its transcript, as far as the clone has them. */
  transcript: Blob[];
  prompts?: Blob;
}

const BRANCH = 'entire/checkpoints/v1';
const MAX_SESSIONS = 20;
/** A transcript goes on in a new piece after 50 MB. The first versions of Entire used the other name. */
export const FILES = ['prompt.txt', 'full.log', 'full.jsonl', 'full.jsonl.001', 'full.jsonl.002'];
/** The first versions put the day before the agent's own id. */
const DAY_PREFIX = /^\d{4}-\d\d-\d\d-(?=.{8})/;

export const branchesAt = (remotes: readonly string[]): string[] => [
  `refs/heads/${BRANCH}`,
  ...remotes.map((remote) => `refs/remotes/${remote}/${BRANCH}`),
];

/** Newer versions give each checkpoint a ref of its own. */
export const OWN_REFS = 'refs/entire/checkpoints';

export const ownRefOf = (checkpoint: string): string => `${OWN_REFS}/${checkpoint.slice(-2)}/${checkpoint}`;

/** Where a checkpoint may lie, each as git's name for a folder. */
const foldersOf = (checkpoint: string, refs: readonly string[]): string[] =>
  refs.flatMap((ref) => {
    if (ref.endsWith(BRANCH)) return [`${ref}:${checkpoint.slice(0, 2)}/${checkpoint.slice(2)}/`];
    return ref === ownRefOf(checkpoint) ? [`${ref}:`] : [];
  });

async function withMetadata<Folder extends { folder: string }>(
  git: Git,
  folders: readonly Folder[],
): Promise<(Folder & { metadata: Json })[]> {
  const contents = await readFewObjects(
    git,
    folders.map(({ folder }) => `${folder}metadata.json`),
  );
  return folders.flatMap((folder, at) => {
    const metadata = contents[at] && parseJson(decodeText(contents[at]));
    return isObject(metadata) ? [{ ...folder, metadata }] : [];
  });
}

/** The sessions of some checkpoints, oldest first, from the first of these refs that has each. */
export async function sessionsOf(git: Git, refs: readonly string[], ids: readonly string[]): Promise<SavedSession[]> {
  const places = ids.flatMap((checkpoint) => foldersOf(checkpoint, refs).map((folder) => ({ checkpoint, folder })));
  const found = await withMetadata(git, places);
  const tops = ids.flatMap((id) => found.find(({ checkpoint }) => checkpoint === id) ?? []);
  // The paths that it lists are not followed: they could name anything.
  const folders = tops.flatMap(({ checkpoint, folder, metadata }) => {
    const numbered = asList(metadata.sessions).map((_, at) => `${folder}${at}/`);
    return (numbered.length > 0 ? numbered.slice(0, MAX_SESSIONS) : [folder]).map((each) => ({
      checkpoint,
      folder: each,
    }));
  });
  const sessions = await withMetadata(git, folders);
  const blobs = await findBlobs(
    git,
    sessions.flatMap(({ folder }) => FILES.map((name) => folder + name)),
  );
  const saved = sessions.flatMap(
    ({ checkpoint, metadata }, at) =>
      savedSessionOf(checkpoint, metadata, blobs.slice(at * FILES.length, (at + 1) * FILES.length)) ?? [],
  );
  return saved.sort((a, b) => (a.time ?? 0) - (b.time ?? 0));
}

/** `blobs` are those of `FILES`. Undefined if the metadata names no session. */
export function savedSessionOf(
  checkpoint: string,
  metadata: Json,
  [prompts, log, first = log, ...rest]: readonly (Blob | undefined)[],
): SavedSession | undefined {
  const session = nameIn(asText(metadata.session_id).replace(DAY_PREFIX, ''));
  if (session === undefined) return undefined;
  return {
    checkpoint,
    session,
    agent: agentIn(metadata.agent),
    model: nameIn(metadata.model),
    time: asTime(metadata.created_at),
    files: asList(metadata.files_touched).map((path) => asText(path).replaceAll('\\', '/')),
    summary: asObject(metadata.summary),
    transcript: first?.size ? [first, ...rest.flatMap((piece) => piece ?? [])] : [],
    prompts,
  };
}
