import os from 'node:os';
import { join } from 'node:path';
import { HeavyUser, type Size } from './heavy-user';

const SIZES = {
  tenth: { sessions: 300, notes: 1000 },
  whole: { sessions: 3000, notes: 10_000, longTurns: 2000, longBulk: 0.15 },
  'another user': { sessions: 1000, notes: 0, seed: 3 },
  '1 MB session': { sessions: 10, notes: 0, longTurns: 8 },
  '50 MB session': { sessions: 10, notes: 0, longTurns: 400 },
  '500 MB session': { sessions: 0, notes: 0, longTurns: 4000 },
} satisfies Record<string, Size>;

export type SizeName = keyof typeof SIZES;

/** The histories take minutes and 4 GB to make, so they are kept. */
export const KEPT = join(os.tmpdir(), 'backstory-bench');

export const heavyUser = (name: SizeName): Promise<HeavyUser> =>
  HeavyUser.in(join(KEPT, name.replaceAll(' ', '-')), SIZES[name]);
