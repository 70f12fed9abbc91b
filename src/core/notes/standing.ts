import { DAY_MS, dayOf } from '../text/dates';
import { plural } from '../text/excerpt';
import type { Account } from './ledger';
import type { Authorship } from './note';
import { nameOf } from './note-words';

export interface Factor {
  weight: number;
  reason: string;
}

/** How far a note can be relied on. */
export interface Standing {
  /** From 0 to 1: the product of the factors' weights. */
  score: number;
  /** A person wrote or confirmed it. */
  confirmed: boolean;
  factors: Factor[];
}

const WEIGHTS = { unconfirmed: 0.7, stale: 0.6, orphaned: 0.3, flagged: 0.4, contradicted: 0.6, proposed: 0.5 };
/** Age alone is a small fault: it costs half of `most` after `days`, and never more than `most`. */
const AGEING = { most: 0.25, days: 365 };

const signed = (by: Authorship): string => `by ${nameOf(by)} on ${dayOf(by.created)}`;
const rounded = (value: number): number => Math.round(value * 100) / 100;

export function standingOf(account: Account, code: { stale: boolean; orphaned: boolean }, now = Date.now()): Standing {
  const { note, vouched, contradicts } = account;
  const days = Math.max(0, Math.floor((now - Date.parse((vouched ?? note).created)) / DAY_MS));
  const when = (holds: boolean, weight: number, reason: string): Factor[] => (holds ? [{ weight, reason }] : []);
  const factors = [
    vouched
      ? { weight: 1, reason: `${vouched === note ? 'Written' : 'Confirmed'} ${signed(vouched)}` }
      : { weight: WEIGHTS.unconfirmed, reason: `Written ${signed(note)}, and confirmed by no person` },
    ...factorsOfState(account),
    ...when(code.stale, WEIGHTS.stale, 'Its code has changed since'),
    ...when(code.orphaned, WEIGHTS.orphaned, 'Its code is gone'),
    ...when(contradicts.length > 0, WEIGHTS.contradicted, `It contradicts ${contradicts.join(', ')}`),
    ...when(days > 0, rounded(1 - AGEING.most * (1 - 0.5 ** (days / AGEING.days))), `${plural(days, 'day')} old`),
  ];
  const score = rounded(factors.reduce((product, { weight }) => product * weight, 1));
  return { score, confirmed: vouched !== undefined, factors };
}

function factorsOfState({ note, state, open, supersededBy }: Account): Factor[] {
  const told = (verb: string, action: string): string => {
    const last = open.findLast((each) => each.action === action && each.note === note.id);
    return last ? `${verb} ${signed(last)}${last.why && `: ${last.why}`}` : verb;
  };
  switch (state) {
    case 'active':
      return [];
    case 'proposed':
      return [{ weight: WEIGHTS.proposed, reason: 'Only proposed' }];
    case 'flagged':
      return [{ weight: WEIGHTS.flagged, reason: told('Flagged', 'flag') }];
    case 'retired':
      return [{ weight: 0, reason: told('Retired', 'retire') }];
    case 'superseded':
      return [
        { weight: 0, reason: supersededBy.length > 0 ? `Superseded by ${supersededBy.join(', ')}` : 'Superseded' },
      ];
  }
}
