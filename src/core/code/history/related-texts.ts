import { posix } from 'node:path';
import { headVersionOf } from '../../git/checkout';
import type { Git } from '../../git/git';
import { GitCache } from '../../git/git-cache';
import { allMessagesOf, type Commit } from '../../git/log';
import { findBlobs, readObjects } from '../../git/objects';
import { redact } from '../../privacy/redact';
import { decodeText } from '../../text/decode';
import type { Workspace } from '../../workspace/workspace';

/** Asks git for texts that may explain some code, beside the messages of the commits that changed it. */

export interface RepositoryTexts {
  /** The merge that brought the code's first commit to this branch. */
  merge?: Commit;
  /** Markdown files, as HEAD has them. */
  documents: { path: string; text: string }[];
}

const MAX_DOCUMENTS = 4;
const READ = { files: 2000, bytes: 12 << 20, bytesEach: 200_000 };
const NOT_OWN = /(?:^|\/)(?:node_modules|vendor|\.backstory|\.specstory)\//;
const NOTHING: RepositoryTexts = { documents: [] };

/** The merge through which a commit reached HEAD's first parents. Undefined if it is one of those itself. */
async function mergeOf(git: Git, commit: string): Promise<Commit | undefined> {
  const rows =
    (await git.text('rev-list', '--ancestry-path', '--topo-order', '--parents', `${commit}..HEAD`, '--')) ?? '';
  const lines = rows.split('\n').map((row) => row.split(' '));
  const firstParents = new Map(lines.map(([hash = '', parent = '']) => [hash, parent]));
  let oldest = lines[0]?.[0] ?? '';
  while (firstParents.has(firstParents.get(oldest) ?? '') && oldest) oldest = firstParents.get(oldest) ?? '';
  return oldest && firstParents.get(oldest) !== commit ? (await allMessagesOf(git, [oldest]))?.[0] : undefined;
}

async function filesChangedBy(git: Git, commit: string): Promise<string[]> {
  const options = ['-r', '--root', '--no-commit-id', '--name-only', '--no-renames', '-z'];
  return (await git.text('diff-tree', ...options, commit, '--'))?.split('\0') ?? [];
}

/** HEAD's Markdown files, by path. Of a very large number, those nearest the root. */
async function documentsOf(git: Git): Promise<Map<string, string>> {
  const listed = (await git.text('ls-tree', '-r', '-z', 'HEAD')) ?? '';
  const files = [...listed.matchAll(/(?<=^|\0)100\d+ blob (\w+)\t([^\0]+\.mdx?)(?=\0|$)/g)]
    .flatMap(([, hash = '', path = '']) => (NOT_OWN.test(path) ? [] : { hash, path, depth: path.split('/').length }))
    .sort((a, b) => a.depth - b.depth)
    .slice(0, READ.files);
  const blobs = await findBlobs(
    git,
    files.map(({ hash }) => hash),
  );
  let total = 0;
  const wanted = files.filter((_, at) => {
    const size = blobs[at]?.size ?? Infinity;
    return size <= READ.bytesEach && (total += size) <= READ.bytes;
  });
  const contents = await readObjects(
    git,
    wanted.map(({ hash }) => hash),
  );
  return new Map(wanted.map(({ path }, at) => [path, decodeText(contents[at] ?? Buffer.alloc(0))]));
}

/** Those that name the code, and those that came with it: all of a few, or of many those that name its file. */
function documentsAbout(
  all: ReadonlyMap<string, string>,
  changed: readonly string[],
  path: string,
  name = '',
): RepositoryTexts['documents'] {
  const brought = changed.filter((each) => all.has(each));
  // A name that is also a plain word stands in any document.
  const isTelling = /._|[a-z][A-Z]/.test(name);
  const scored = [...all].map(([own, text]) => {
    const byCommit = brought.includes(own) ? (brought.length <= MAX_DOCUMENTS ? 2 : 1) : 0;
    return {
      own,
      text,
      score: byCommit + 2 * Number(isTelling && text.includes(name)) + Number(text.includes(posix.basename(path))),
    };
  });
  return scored
    .filter(({ own, score }) => score >= 2 && own !== path)
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_DOCUMENTS)
    .map(({ own, text }) => ({ path: own, text: redact(text) }));
}

export class RelatedTexts {
  private readonly answers: GitCache<RepositoryTexts>;
  private readonly merges: GitCache<Commit | undefined>;
  private readonly files: GitCache<string[]>;
  private readonly documents: GitCache<Map<string, string>>;

  constructor(private readonly workspace: Workspace) {
    this.answers = new GitCache(workspace.git, 200);
    this.merges = new GitCache(workspace.git, 200);
    this.files = new GitCache(workspace.git, 200);
    this.documents = new GitCache(workspace.git, 1);
  }

  /** `commits` are those that changed the code, newest first. The same object for as long as it holds. */
  async about(
    path: string,
    name: string | undefined,
    commits: readonly Commit[],
    exclusions: { signature: string; excludesPath: (path: string) => boolean },
  ): Promise<RepositoryTexts> {
    const { git, checkout } = this.workspace;
    const version = headVersionOf(checkout);
    const first = commits.at(-1)?.hash;
    if (first === undefined) return NOTHING;
    return this.answers.get([path, name, first, exclusions.signature].join('\0'), version, async () => {
      const [merge, files, all] = await Promise.all([
        this.merges.get(first, version, () => mergeOf(git, first)),
        this.files.get(first, version, () => filesChangedBy(git, first)),
        this.documents.get('', version, () => documentsOf(git)),
      ]);
      const wanted = new Map([...all].filter(([document]) => !exclusions.excludesPath(document)));
      return { merge, documents: documentsAbout(wanted, files, path, name) };
    });
  }
}
