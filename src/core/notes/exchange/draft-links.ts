import type { Parts } from '../../parts';
import type { Ledger } from '../ledger';
import { targetsOf } from '../links/mentions';
import { linksIn } from '../links/wiki-links';
import { rewritten, type Content } from '../new-note';
import type { Draft } from './draft';
import type { ForeignPaths } from './foreign-paths';

export interface LinkContext extends Pick<Parts, 'links'> {
  paths: ForeignPaths;
  ledger: Ledger;
  /** The note that a draft's key stands for. */
  idOf: (key: string) => string | undefined;
}

/** The note, the code, or failing that the file, that another tool's link means. */
async function meaningOf(target: string, { base, commit }: Draft, context: LinkContext): Promise<string | undefined> {
  const id = context.idOf(target);
  if (id !== undefined) return id;
  const [, given = '', symbol = ''] = /^([^#]*)(.*)/.exec(target) ?? [];
  const path = context.paths.relative(given, base);
  if (path && context.paths.isFolder(path)) return `${path}/`;
  for (const meant of path ? new Set([path + symbol, path]) : [])
    if (await context.links.follow(meant, commit, context.ledger)) return meant;
  return undefined;
}

/** Links lead to notes and code here. One that would lead nowhere becomes plain text, so that it fails no check. */
export async function withLinksResolved(content: Content, draft: Draft, context: LinkContext): Promise<Content> {
  const meanings = new Map<string, string | undefined>();
  for (const target of targetsOf(content)) meanings.set(target, await meaningOf(target, draft, context));
  const resolved = (markdown: string): string =>
    linksIn(markdown).reduceRight((text, { target, label, start, end }) => {
      const meant = meanings.get(target);
      const words = label ?? (target.includes('#') && !meant?.includes('#') ? target : undefined);
      const link = meant === undefined ? (label ?? `\`${target}\``) : `[[${meant}${words ? `|${words}` : ''}]]`;
      return text.slice(0, start) + link + text.slice(end);
    }, markdown);
  return rewritten(content, resolved, ({ target, assumption }) => {
    const meant = target && meanings.get(target);
    const isLost = target !== undefined && (meant === undefined || (target.includes('#') && !meant.includes('#')));
    return { target: meant, assumption: [isLost && `\`${target}\``, assumption].filter(Boolean).join(': ') };
  });
}
