import { declaredName } from '../code/declared-name';
import type { SourceFiles } from '../code/source-file';
import type { SymbolTable } from '../index/symbol-table';
import { redact } from '../privacy/redact';
import { partsOf, wordsOf } from '../text/words';
import type { WeighedTerm } from './keyword-ranking';
import { obeysQuery, type Query } from './query';
import { matchesFile, type Hit } from './request';
import { snippetOf } from './snippet';

const SCORE = { exact: 1.6, partial: 0.8 };
/** Many are in files that are gone or filtered out. */
const MAX_CANDIDATES = 300;

/** The symbols that agents wrote, that still exist, and whose names hold every word of the query. */
export function searchSymbols(
  symbols: SymbolTable,
  files: SourceFiles,
  query: Query,
  terms: readonly WeighedTerm[],
  limit: number,
): Hit[] {
  const groups = terms.flatMap((typed) =>
    typed.isPart
      ? []
      : [[typed, ...(typed.correction === undefined ? [] : [{ term: typed.correction, isPrefix: false }])]],
  );
  const typed = wordsOf(query.text).flatMap(partsOf).join('').toLowerCase();
  const hits: Hit[] = [];
  for (const { name, path } of groups.length > 0 ? symbols.named(groups, MAX_CANDIDATES) : []) {
    const isWanted = matchesFile(query.filters, path) && obeysQuery(query, () => name);
    const lines = isWanted ? files.find(path)?.lines : undefined;
    const at = lines?.findIndex((line) => line.includes(name) && declaredName(line) === name) ?? -1;
    if (at < 0) continue;
    const plainName = partsOf(name).join('').toLowerCase();
    const score =
      plainName === typed ? SCORE.exact : SCORE.partial * (0.7 + 0.3 * Math.min(1, typed.length / plainName.length));
    const snippet = snippetOf([redact(lines?.[at] ?? '')], terms, '');
    if (
      hits.push({ id: `${path}#${name}`, kind: 'symbol', title: name, ...snippet, score, path, line: at + 1 }) >= limit
    )
      break;
  }
  return hits;
}
