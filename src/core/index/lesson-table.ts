import type { Turn } from '../transcripts/conversation';
import type { Mishap } from '../troubles/mishap';
import { mishapsOf } from '../troubles/mishaps';
import { isDirect, spellsOf, type ErrorOutcome } from '../troubles/spells';
import { workOf } from '../troubles/work';
import type { Database } from './storage/database';

export interface IndexedSpell {
  /** The session's row. */
  session: number;
  /** The key of the first run that showed the error. */
  run: number;
  signature: string;
  time: number;
  outcome: ErrorOutcome;
  /** 1 if little else happened between the failure and the pass. */
  direct: number;
}

export interface IndexedMishap extends Mishap {
  /** The session's row. */
  session: number;
}

/** The errors that each session met, and the edits that led to trouble. */
export class LessonTable {
  constructor(private readonly db: Database) {}

  /** A new turn can end an old error, so a session's rows are replaced as a whole. */
  put(session: number, turns: readonly Turn[]): void {
    for (const table of ['spells', 'mishaps', 'unlearnt'])
      this.db.run(`DELETE FROM ${table} WHERE session = ?`, session);
    const work = workOf(turns);
    const spells = spellsOf(work);
    for (const spell of spells) {
      const row = [session, spell.first.key, spell.signature, spell.first.time, spell.outcome, Number(isDirect(spell))];
      this.db.run('INSERT INTO spells VALUES (?, ?, ?, ?, ?, ?)', ...row);
    }
    for (const mishap of mishapsOf(turns, work, spells))
      this.db.run('INSERT INTO mishaps VALUES (?, ?)', session, JSON.stringify(mishap));
  }

  /** Working out a long session's lessons would cost far more than its new turn, so that waits until they are wanted. */
  postpone(session: number): void {
    this.db.run('INSERT OR IGNORE INTO unlearnt VALUES (?)', session);
  }

  postponed(): number[] {
    return this.db.column('SELECT session FROM unlearnt');
  }

  /** The latest first. */
  spells(): IndexedSpell[] {
    return this.db.rows('SELECT * FROM spells ORDER BY time DESC, rowid');
  }

  mishaps(): IndexedMishap[] {
    return this.db
      .rows<{ session: number; mishap: string }>('SELECT session, mishap FROM mishaps')
      .map(({ session, mishap }) => ({ ...(JSON.parse(mishap) as Mishap), session }));
  }
}
