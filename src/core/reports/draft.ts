import { basename } from 'node:path';
import { currentBranch, tagBehind } from '../git/commit-range';
import { isNoMerge, revisionsOf } from '../git/revisions';
import type { Parts } from '../parts';
import { dayOf } from '../text/dates';
import { isDraftKind } from './built-in-templates';
import { noteCarriersOf } from './covered-commits';
import { draftCommitsOf, mainSubjectOf } from './draft-commits';
import type { DraftData } from './draft-data';
import { draftNotesOf } from './draft-notes';
import { draftSessionsOf } from './draft-sessions';
import { textOf } from './markdown';
import { periodOf, type Fallback, type Period } from './period';
import { changesIn } from './recent-changes';
import type { DraftKind, DraftRequest } from './results';
import { render, templateFor } from './template';
import { committedOf } from './work';

export interface Draft extends DraftData {
  /** The Markdown. The other fields are what the template saw. */
  text: string;
  /** The template's file. Absent for a built-in one. */
  template?: string;
}

type DraftParts = Pick<Parts, 'workspace' | 'store' | 'notebook'>;

const FALLBACKS: Record<DraftKind, Fallback> = {
  'decision-log': 'all',
  changelog: 'release',
  'stand-up': 'working-day',
  'pull-request': 'branch',
};

const MAX_COMMITS = { inLog: 50, otherwise: 2000 };

export async function draftOf(parts: DraftParts, request: DraftRequest): Promise<Draft> {
  const { workspace, store, notebook } = parts;
  const { name } = request;
  const template = templateFor(workspace, request);
  const period = await periodOf(workspace.git, request, isDraftKind(name) ? FALLBACKS[name] : 'branch');
  const isOwn = name === 'stand-up' ? await userOf(parts, period) : (): boolean => true;
  const own = period.commits.filter((commit) => isNoMerge(commit) && isOwn(commit.author));
  // A decision log is about all time, and lists no commits unless its template was changed.
  const listed = own.slice(0, name === 'decision-log' && !period.range ? MAX_COMMITS.inLog : MAX_COMMITS.otherwise);
  const { work } = await changesIn(workspace, { ...period, commits: listed }, { withFunctions: false });
  const notes = await draftNotesOf(await notebook.all(), period, await noteCarriersOf(workspace, period), isOwn);
  const commits = await draftCommitsOf(work);
  // What is not committed is in no release and no pull request.
  const sessions = await draftSessionsOf(store, period, committedOf(work));

  const branch = textOf((await currentBranch(workspace.git)) ?? '');
  const tip = period.range?.tip ?? period.commits[0]?.hash;
  const tag = tip === undefined ? undefined : await tagBehind(workspace.git, tip);
  const released = tag && tag.hash === tip ? period.commits[0] : undefined;
  const lists = [notes.notes, notes.proposals, notes.corrections, commits.commits, sessions.sessions];
  const data: DraftData = {
    project: textOf(basename(workspace.checkout.main)),
    branch,
    range: textOf(period.label),
    date: dayOf(Date.now()),
    title: textOf(mainSubjectOf(work) ?? '') || branch || 'Changes',
    version: tag && released ? `${textOf(tag.name)} (${dayOf(released.time)})` : 'Unreleased',
    isEmpty: lists.every(({ length }) => length === 0),
    ...notes,
    ...commits,
    moreCommits: own.length - listed.length,
    ...sessions,
  };
  return { text: render(template, data), template: template.file, ...data };
}

/** A stand-up is about one's own work. Where git's user has never committed here, whose that is cannot be told. */
async function userOf({ workspace: { git } }: DraftParts, { head }: Period): Promise<(author?: string) => boolean> {
  const [name, email] = await Promise.all([git.userName(), git.text('config', 'user.email')]);
  const patterns = [name && `${name} <`, email && `<${email}>`].flatMap((each) => (each ? [`--author=${each}`] : []));
  const own =
    head && patterns.length > 0
      ? await revisionsOf(git, '--max-count=500', '--fixed-strings', ...patterns, '--branches', head)
      : [];
  const names = new Set([undefined, name, ...own.map(({ author }) => author)]);
  return (author) => own.length === 0 || names.has(author);
}
