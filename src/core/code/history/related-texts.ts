import { posix } from 'node:path';
import { headVersionOf } from '../../git/checkout';
import type { Git } from '../../git/git';
import { GitCache } from '../../git/git-cache';
import { allMessagesOf, type Commit } from '../../git/log';
import { readFewObjects } from '../../git/objects';
import { redact } from '../../privacy/redact';
import { decodeText } from '../../text/decode';
import type { Workspace } from '../../workspace/workspace';

/** Asks git for texts that may explain some code, beside the messages of the commits that changed it. */

export interface RepositoryTexts {
  /** The merge that brought the code's first commit to this branch. */
  merge?: Commit;
  /** Markdown files, as HEAD has them. */
  documents: { path: string; text: string; cameWithCode: boolean }[];
}

const MAX_DOCUMENTS = 4;
const MAX_DOCUMENT_BYTES = 200_000;
const DOCUMENT = /\.mdx?$/;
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

/** HEAD's Markdown files, by path. */
async function documentsOf(git: Git): Promise<Map<string, string>> {
  const listed = (await git.text('ls-tree', '-r', '-l', '-z', 'HEAD')) ?? '';
  const files = [...listed.matchAll(/ blob (\w+) +(\d+)\t([^\0]+)/g)].filter(
    ([, , size, path = '']) => DOCUMENT.test(path) && Number(size) <= MAX_DOCUMENT_BYTES && !NOT_OWN.test(path),
  );
  const contents = await readFewObjects(
    git,
    files.map(([, hash = '']) => hash),
  );
  return new Map(files.map(([, , , path = ''], at) => [path, decodeText(contents[at] ?? Buffer.alloc(0))]));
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
  async about(path: string, name: string | undefined, commits: readonly Commit[]): Promise<RepositoryTexts> {
    const { git, checkout } = this.workspace;
    const version = headVersionOf(checkout);
    const first = commits.at(-1)?.hash;
    if (first === undefined) return NOTHING;
    return this.answers.get([path, name, first].join('\0'), version, async () => {
      const [merge, files, all] = await Promise.all([
        this.merges.get(first, version, () => mergeOf(git, first)),
        this.files.get(first, version, () => filesChangedBy(git, first)),
        this.documents.get('', version, () => documentsOf(git)),
      ]);
      const changed = files.filter((each) => all.has(each));
      const isTelling = name !== undefined && /._|[a-z][A-Z]/.test(name);
      const scored = [...all].map(([document, text]) => {
        const cameWithCode = changed.includes(document);
        const score =
          2 * Number(isTelling && text.includes(name)) +
          Number(text.includes(posix.basename(path))) +
          Number(cameWithCode) * (changed.length <= MAX_DOCUMENTS ? 2 : 1);
        return { path: document, text, cameWithCode, score };
      });
      const documents = scored
        .filter(({ score, path: document }) => score >= 2 && document !== path)
        .sort((a, b) => b.score - a.score)
        .slice(0, MAX_DOCUMENTS)
        .map(({ path: document, text, cameWithCode }) => ({ path: document, text: redact(text), cameWithCode }));
      return { merge, documents };
    });
  }
}
