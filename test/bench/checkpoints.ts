import { asObject, asText, parseJson } from '../../src/core/support/json';
import type { Repository } from './repository';

/** What the Entire CLI's hooks saved on their side refs. */
export interface Checkpoints {
  /** For each checkpoint, its sessions and whether their transcripts are there. */
  slots: Map<string, Map<string, boolean>>;
  /** The blob of each session's longest transcript. */
  transcripts: Map<string, { id: string; size: number }>;
}

function treeOf(repository: Repository, ref: string): Map<string, { id: string; size: number }> {
  return new Map(
    repository.lines('ls-tree', '-r', '-l', ref).map((row) => {
      const [, id = '', size, path = ''] = /^\S+ \S+ (\S+) +(\S+)\t(.*)/.exec(row) ?? [];
      return [path, { id, size: Number(size) || 0 }];
    }),
  );
}

export function readCheckpoints(repository: Repository): Checkpoints {
  const { slots, transcripts }: Checkpoints = { slots: new Map(), transcripts: new Map() };
  const refs = repository.lines('for-each-ref', '--format=%(refname)');
  for (const ref of refs.filter((each) => each.includes('entire/checkpoints/') && !each.includes('/v2/'))) {
    const tree = treeOf(repository, ref);
    for (const [path, blob] of tree) {
      const beside = path.endsWith('full.jsonl') ? tree.get(path.replace('full.jsonl', 'metadata.json')) : undefined;
      const meta = asObject(beside && parseJson(repository.blob(beside.id)?.toString() ?? ''));
      const [session, checkpoint] = [asText(meta.session_id), asText(meta.checkpoint_id)];
      if (!session) continue;
      slots.set(checkpoint, (slots.get(checkpoint) ?? new Map<string, boolean>()).set(session, blob.size > 0));
      const longest = transcripts.get(session) ?? { id: 'g', size: 0 };
      if (blob.size > longest.size || (blob.size === longest.size && blob.id > longest.id))
        transcripts.set(session, blob);
    }
  }
  return { slots, transcripts };
}
