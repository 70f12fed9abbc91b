import type { TextTable } from '../index/text/text-table';
import type { Hit } from './request';

/** Documents of one kind in a full-text table, as one search sees them. They are known by their positions in its catalog. */
export interface Corpus {
  texts: TextTable;
  /** A shelf is a session: its turns are one another's context, and only a few of them are shown. */
  isGrouped: boolean;
  /** What its scores count for beside the others'. */
  weight: number;
  /** Whether a document passes the filters other than the dates, if there are any. */
  admits?: (document: number) => boolean;
  describe: (document: number) => Omit<Hit, 'snippet' | 'highlights' | 'score'> | undefined;
}
