import type { LineRange } from '../src/core/code/symbols';
import type { Shown } from '../src/core/memory';
import type { Passage } from '../src/core/notes/keep';
import type { Suggestion } from '../src/core/notes/links/suggestions';
import type { Content } from '../src/core/notes/new-note';
import type { Action } from '../src/core/notes/note';
import type { Review } from '../src/core/notes/review';
import type { CardRow } from '../src/core/evidence/rows';
import type { Hit, SearchRequest, SearchResults } from '../src/core/search/request';
import type { SessionDetail } from '../src/core/sessions/timeline';
import type { Hunk } from '../src/core/transcripts/session';
import type { HistoryEvent, Subject } from '../src/core/why/answers';

/** Every message that passes between the extension and its pages. */

export interface PageProtocol {
  toPage: unknown;
  fromPage: { type: string };
}

export interface FoundHit extends Hit {
  /** The folder whose memory it is from. */
  root: string;
  origin: string;
}

export type Found = Omit<SearchResults, 'results'> & { results: FoundHit[] };

/** What there is to search, and what is under way. */
export interface SearchScene {
  agents: { id: string; name: string }[];
  folders: number;
  sessions: number;
  notes: number;
  isSemantic: boolean;
  /** The user's settings, which the page's switches begin with. */
  defaults: Required<Pick<SearchRequest, 'recency' | 'allWorkspaces'>>;
  /** How far they have come, from 0 to 1. */
  importing?: number;
  embedding?: number;
  /** Why the last import failed. */
  failure?: string;
}

export type Preview =
  Shown | { kind: 'symbol'; rows: CardRow[]; byline?: string } | { kind: 'failed'; message: string };

export type SearchPageCommand = 'import' | 'doctor' | 'reindex' | 'semantic.enable';

export interface SearchPage {
  toPage:
    | { type: 'scene'; scene: SearchScene; hasChanged: boolean }
    | { type: 'focus'; query: string }
    | ({ type: 'results'; isLimited: boolean } & Found)
    | { type: 'preview'; id: string; root: string; preview: Preview }
    | { type: 'failed'; message: string };
  fromPage:
    | { type: 'ready' }
    | { type: 'search'; request: SearchRequest }
    | { type: 'open' | 'preview'; id: string; root: string; turn?: number }
    | { type: 'run'; command: SearchPageCommand };
}

export interface PlaceInCode {
  path: string;
  lines?: LineRange;
  near?: string[];
}

export interface PlaceInConversation {
  session: string;
  turn?: number;
  path?: string;
  /** A passage of that turn, to scroll to and mark. */
  quote?: string;
}

export interface ReadingPage<Shown> {
  toPage: Shown;
  fromPage:
    | { type: 'ready' }
    | { type: 'openCode'; link: PlaceInCode }
    | { type: 'more'; session: string; after?: number; before?: number }
    | { type: 'openNote'; note: string }
    | { type: 'openSource'; source: NonNullable<CardRow['source']> }
    | { type: 'keepExplanation'; link: PlaceInCode }
    | { type: 'keep'; passage: Passage }
    | { type: 'openConversation'; link: PlaceInConversation };
}

export interface ConversationContent extends SessionDetail {
  agentName: string;
  focus: Omit<PlaceInConversation, 'session'>;
}

/** A long conversation comes with the turns around its focus, and the page asks for the others. */
export interface MoreTurns {
  session: string;
  more: SessionDetail['conversation'];
}

export interface HistoryEntry {
  type: HistoryEvent['type'];
  time: string;
  heading: string;
  by?: string;
  rows: CardRow[];
  /** The file as it was called then. */
  path?: string;
  hunks: Hunk[];
  conversations: PlaceInConversation[];
}

export interface HistoryContent extends Subject {
  title: string;
  link: PlaceInCode;
  /** A model's explanation and then its citations, if one is kept. */
  explanation: CardRow[];
  /** The best first. */
  evidence: CardRow[];
  showsEvidence: boolean;
  entries: HistoryEntry[];
}

export interface NotePage {
  toPage: Review;
  fromPage:
    | { type: 'ready' }
    | { type: 'openCode'; link: PlaceInCode }
    | { type: 'openTurn' }
    | { type: 'follow'; target: string }
    | { type: 'act'; action: Action | 'correct' };
}

export interface FormValues extends Content {
  /** A TARGET, or nothing for the project. */
  place: string;
  proposed: boolean;
  /** Why the old note needed correcting. */
  reason: string;
}

export interface FormContent {
  heading: string;
  values: FormValues;
  /** Files that the note may well be about. */
  places: string[];
  isCorrection: boolean;
}

export interface FormPage {
  toPage:
    | ({ type: 'form' } & FormContent)
    | { type: 'suggestions'; typed: string; items: Suggestion[] }
    | { type: 'failed'; message: string };
  fromPage:
    { type: 'ready' } | { type: 'cancel' } | { type: 'suggest'; typed: string } | { type: 'save'; values: FormValues };
}
