import type { SourceOutcome } from '../index/source-table';
import { reasonForElsewhere } from './summary';

export const NOT_A_TRANSCRIPT = 'it is not a transcript of an agent that Backstory knows';
export const EXCLUDED: SourceOutcome = { kind: 'excluded', reason: 'you forgot or excluded its session' };
export const NO_WORK: SourceOutcome = {
  kind: 'empty',
  reason: 'it holds no work, only a warm-up, a title, an approval, a copy or an unused chat',
};

export const elsewhere = (folder = 'an unknown folder'): SourceOutcome => ({
  kind: 'elsewhere',
  reason: reasonForElsewhere(folder),
});
