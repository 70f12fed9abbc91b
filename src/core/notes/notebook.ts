import type { Choices } from '../choices/choices';
import type { SourceFile } from '../code/source-file';
import type { Place } from '../code/target';
import { notFoundError } from '../errors';
import { findById } from '../sessions/ids';
import { groupBy } from '../support/collections';
import { mapPaced } from '../support/pacing';
import { RecentCache } from '../support/recent-cache';
import type { Location, Locator } from './anchoring/locator';
import { ledgerForAgents } from './holds';
import { ledgerOf, type Account, type Ledger } from './ledger';
import { isInForce, type Attachment, type Scope } from './note';
import type { NoteFolder } from './note-folder';
import { byStanding, placed, type PlacedNote } from './placed-note';

const SCOPE_ORDER: Scope[] = ['symbol', 'lines', 'file', 'folder'];

interface Current {
  ledger: Ledger;
  attachments: Attachment[];
  accountsByAttachment: Map<Attachment, Account[]>;
}

/** The notes, each with its state and with the place where its code is now. */
export class Notebook {
  private readonly ledgers = new RecentCache<RecentCache<Current>>(1);

  /** With `isForAgent`, it is as if the held notes had never been written. */
  constructor(
    readonly folder: NoteFolder,
    readonly locator: Locator,
    private readonly choices: Choices,
    private readonly isForAgent = false,
  ) {}

  /** Looks at no code. The same object for as long as no note changes. */
  async ledger(): Promise<Ledger> {
    return (await this.current()).ledger;
  }

  /** By its id, the beginning of its id, or its file. */
  async find(id: string): Promise<Account | undefined> {
    const accounts = [...(await this.ledger()).accounts.values()];
    const file = `/${id.replaceAll('\\', '/')}`;
    return accounts.find(({ note }) => file.endsWith(`/${note.file}`)) ?? findById(accounts, ({ note }) => note.id, id);
  }

  async get(id: string): Promise<Account> {
    const account = await this.find(id);
    if (!account) throw notFoundError(`There is no note ${id} in this workspace.`);
    return account;
  }

  /** Every note in every state, the best standing first. */
  async all(): Promise<PlacedNote[]> {
    const { ledger, attachments } = await this.current();
    const locations = await this.locator.locateAll(attachments);
    const all = await mapPaced(ledger.accounts.values(), (each) => this.placed(each, locations.get(each.attachment)));
    return all.sort(byStanding);
  }

  async place(account: Account): Promise<PlacedNote> {
    return this.placed(account, (await this.locator.locateAll([account.attachment])).get(account.attachment));
  }

  /** The notes in every state on a file, on code in it and on the folders around it. The closest first. */
  async notesIn(file: SourceFile): Promise<PlacedNote[]> {
    const { accountsByAttachment, attachments } = await this.current();
    const locations = await this.locator.locateIn(attachments, file);
    const depthOf = ({ scope, path = '' }: PlacedNote): number => SCOPE_ORDER.indexOf(scope) - path.length / 1e4;
    return [...locations]
      .flatMap(([attachment, location]) =>
        (accountsByAttachment.get(attachment) ?? []).map((each) => this.placed(each, location)),
      )
      .sort((a, b) => depthOf(a) - depthOf(b) || byStanding(a, b));
  }

  /** Those in force. A symbol's notes do not show on the class around it. */
  async notesOn(place: Place): Promise<PlacedNote[]> {
    return (await this.notesIn(place.file)).filter((note) => isInForce(note) && applies(note, place));
  }

  /** Those in every state, also on the symbols inside. */
  async notesWithin(place: Place): Promise<PlacedNote[]> {
    const isInside = ({ lines }: PlacedNote): boolean =>
      !!lines && place.start <= lines.start && lines.end <= place.end;
    return (await this.notesIn(place.file)).filter((note) => applies(note, place) || isInside(note));
  }

  private placed(account: Account, location: Location | undefined): PlacedNote {
    return placed(account, location, () => this.choices.chosen.released);
  }

  private async current(): Promise<Current> {
    const listing = await this.folder.list();
    const released = this.isForAgent ? this.choices.chosen.released : undefined;
    return this.ledgers
      .get('', listing, () => new RecentCache(1))
      .get('', released, () => {
        const ledger = released ? ledgerForAgents(listing, released) : ledgerOf(listing);
        const accountsByAttachment = groupBy([...ledger.accounts.values()], ({ attachment }): Attachment => attachment);
        return { ledger, attachments: [...accountsByAttachment.keys()], accountsByAttachment };
      });
  }
}

function applies({ symbol, lines }: PlacedNote, place: Place): boolean {
  if (!lines || place.isWholeFile) return true;
  if (symbol === undefined || !place.symbol) return lines.start <= place.end && place.start <= lines.end;
  return (
    symbol === place.symbol.qualifiedName && lines.start <= place.symbol.nameLine && place.symbol.nameLine <= lines.end
  );
}
