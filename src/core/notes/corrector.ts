import { placeOfSymbol, type Target } from '../code/target';
import { usageError } from '../errors';
import type { Parts } from '../parts';
import { choose } from '../store/choose';
import { definedIn, unique } from '../support/collections';
import { fileOfEntry, newEntryId } from './entry-id';
import { sealOf, suspicionAbout } from './holds';
import { leadsTo, type Account } from './ledger';
import { relinked } from './links/relink';
import { checkLength, cleanText, contentOf, type NewNote, type Signature } from './new-note';
import { isClosed, PAST_TENSE, type Action, type Correction, type NoteState } from './note';
import type { FreshAttachment, Recorded, Scribe } from './scribe';

export type CorrectionRequest = Signature & { why?: string } & (
    | { action: 'confirm' | 'flag' | 'retire' | 'restore' }
    | { action: 'supersede' | 'contradict'; other: string }
    /** With no target, to the project. */
    | { action: 'move'; target?: Target }
  );

export interface Corrected extends Pick<Recorded, 'id' | 'file'> {
  action: Action;
  note: string;
  /** The note's title. */
  title: string;
}

type Particulars = FreshAttachment & Partial<Pick<Correction, 'other' | 'undoes'>>;

const NEEDS_REASON: Action[] = ['flag', 'retire', 'supersede', 'contradict'];

/** Corrects notes, always by adding a file. */
export class Corrector {
  constructor(
    private readonly parts: Parts,
    private readonly scribe: Scribe,
  ) {}

  async correct(id: string, request: CorrectionRequest): Promise<Corrected> {
    const account = await this.parts.notebook.get(id);
    if (request.action !== 'restore') refuseClosed(account);
    const correction = await this.compose(account, request, await this.particularsOf(account, request));
    if (correction.agent !== undefined) refuseOverruling(account, correction);
    await this.scribe.write(correction, request);
    const { note } = account;
    if (request.action === 'confirm' && correction.agent === undefined && !request.dryRun && suspicionAbout(note))
      await choose(this.parts, ({ released }) => ({ released: unique([...released, sealOf(note)]) }));
    return { id: correction.id, file: correction.file, action: request.action, note: note.id, title: note.title };
  }

  /** Supersedes a note by a new one, which takes from the old all that is not given, its place too. */
  async replace(id: string, changes: Partial<NewNote>, reason: string, target?: Target): Promise<Recorded> {
    const account = await this.parts.notebook.get(id);
    refuseClosed(account);
    const { kind, title, why, how, rejected, dependsOn, tags, turn, extra, commit } = account.note;
    // An agent can neither turn a proposal into a note by correcting it, nor put its word in place of a person's.
    const isAgent = (changes.agent ?? this.parts.agent) !== undefined;
    const proposed = changes.proposed === true || (isAgent && (account.state === 'proposed' || !!account.vouched));
    const merged = { kind, title, why, how, rejected, dependsOn, tags, turn, extra, ...definedIn(changes), proposed };
    const content = await relinked(this.parts.links, await this.parts.notebook.ledger(), contentOf(merged), commit);
    const note = await this.scribe.compose(
      { ...merged, ...content },
      target ? await this.scribe.attachTo(target) : await this.attachAfresh(account),
    );
    const correction = await this.compose(
      account,
      { ...changes, action: 'supersede', why: reason },
      { other: note.id },
    );
    // The new note goes first: cut off between the two, both notes show, which is better than neither.
    const recorded = await this.scribe.write(note, changes);
    await this.scribe.write(correction, changes);
    return recorded;
  }

  private async particularsOf(account: Account, request: CorrectionRequest): Promise<Particulars> {
    const { id } = account.note;
    switch (request.action) {
      case 'flag':
      case 'retire':
        return {};
      case 'confirm':
        return { ...(await this.attachAfresh(account)), undoes: undoing(account, ['flag'], ['flagged']) };
      case 'restore': {
        const undoes = undoing(account, ['retire', 'supersede', 'contradict'], ['retired', 'superseded']);
        if (undoes.length === 0) throw usageError(`${id} is not retired, superseded or contradicted.`);
        return { undoes };
      }
      case 'move':
        return this.scribe.attachTo(request.target);
      default: {
        const other = await this.parts.notebook.get(request.other);
        if (other === account) throw usageError(`A note cannot ${request.action} itself.`);
        if (leadsTo((await this.parts.notebook.ledger()).accounts, other, account))
          throw usageError(`${other.note.id} was itself superseded by ${id}; restore it first.`);
        refuseClosed(other);
        return { other: other.note.id };
      }
    }
  }

  private async compose(
    { note, history }: Account,
    { action, why = '', ...signature }: Signature & { action: Action; why?: string },
    particulars: Particulars,
  ): Promise<Correction> {
    checkLength(why);
    if (NEEDS_REASON.includes(action) && !why.trim())
      throw usageError(`Say why the note is to be ${PAST_TENSE[action].toLowerCase()}.`);
    const signed = await this.scribe.sign(signature);
    // It comes after all that its writer has seen, even if another machine's clock runs ahead.
    const times = [Date.parse(signed.created), ...[note, ...history].map(({ created }) => Date.parse(created) + 1)];
    const created = new Date(Math.max(...times)).toISOString();
    const title = `${PAST_TENSE[action]}: ${note.title}`;
    const id = newEntryId(title, created);
    const filed = {
      id,
      created,
      title,
      why: (await this.parts.store.choices.redactor())(cleanText(why)),
      extra: {},
      file: fileOfEntry(id),
    };
    return { action, note: note.id, undoes: [], ...particulars, ...signed, ...filed };
  }

  /** The note's code as it is now. */
  private async attachAfresh(account: Account): Promise<FreshAttachment> {
    const { id, orphaned, path, symbol, lines } = await this.parts.notebook.place(account);
    if (orphaned) throw usageError(`The code of ${id} is gone; move the note to other code, or retire it.`);
    if (path === undefined || !lines) return this.scribe.attachTo(path === undefined ? undefined : { path });
    const file = this.parts.files.open({ path });
    const own = (await file.symbols()).find((each) => each.qualifiedName === symbol && each.start === lines.start);
    const place = own ? placeOfSymbol(file, own) : { file, ...lines, isWholeFile: false };
    // The editor can name symbols in languages that have no grammar here.
    return { ...(await this.scribe.attachAt(place)), symbol: symbol ?? account.attachment.symbol };
  }
}

function refuseClosed(account: Account): void {
  if (isClosed(account)) throw usageError(`${account.note.id} is ${account.state}; restore it first.`);
}

/** An agent may doubt what a person has said, but not take it away. */
function refuseOverruling({ note, state, vouched, history }: Account, { action, undoes }: Correction): void {
  if (action === 'confirm' && state === 'proposed') throw usageError(`Only a person can accept ${note.id}.`);
  if (vouched && ['retire', 'supersede', 'move'].includes(action))
    throw usageError(`A person wrote or confirmed ${note.id}, so an agent may only flag it or propose a correction.`);
  if ([note, ...history].some(({ id, agent }) => agent === undefined && undoes.includes(id)))
    throw usageError(`Only a person can take back what a person said about ${note.id}.`);
}

function undoing({ note, open, history }: Account, actions: readonly string[], states: readonly NoteState[]): string[] {
  const isAbout = ({ action, note: id }: Correction): boolean =>
    actions.includes(action) && (id === note.id || action === 'contradict');
  const stillAsBegun = states.includes(note.state) && !history.some(({ undoes }) => undoes.includes(note.id));
  return [...(stillAsBegun ? [note.id] : []), ...open.filter(isAbout).map(({ id }) => id)];
}
