import { countShared, groupBy } from '../support/collections';
import { meansCarryOn } from '../text/carry-on';
import { lengthInWords } from '../text/words';
import type { Turn } from '../transcripts/conversation';
import { differenceOf, linesOf } from './difference';
import { mishap, type Mishap } from './mishap';
import { showsObjection } from './objection';
import { isChange, isCommit, type Deed } from './work';

const SHORT_PROMPT = 30;

/** The user spoke, and lines of the turn before were rewritten: in reply to an objection, or most of them and no others. */
export function corrections(turns: readonly Turn[], work: readonly Deed[]): Mishap[] {
  const byTurn = groupBy(work.filter(isChange), ({ turn }) => turn);
  // What a long turn does after its first commit no longer answers its prompt.
  const answers = new Map(
    [...groupBy(work, ({ turn }) => turn)].map(([turn, deeds]) => {
      const end = deeds.findIndex(isCommit);
      return [turn, deeds.slice(0, end < 0 ? undefined : end).filter(isChange)];
    }),
  );
  return turns.flatMap((turn, at) => {
    const [before, earlier, later] = [turns[at - 1], byTurn.get(turn.number - 1), answers.get(turn.number)];
    if (!before || !earlier || !later || (turn.form !== 'typed' && turn.form !== 'queued')) return [];
    const length = lengthInWords(turn.prompt.slice(0, 1000));
    if (length <= 3 && meansCarryOn(turn.prompt)) return [];
    const isObjection = showsObjection(turn, before);
    const wasAsked = /[?？]\W*$/.test(before.steps.findLast((step) => step.kind === 'reply')?.text.slice(-20) ?? '');
    const mayBeOne = !wasAsked && length <= SHORT_PROMPT;
    if (!isObjection && !mayBeOne) return [];
    return [...groupBy(earlier, ({ path }) => path)].flatMap(([path, own]) => {
      const mending = later.filter((change) => change.path === path);
      if (mending.length === 0) return [];
      const [written, removed] = [linesOf(own, 'added'), linesOf(mending, 'removed')];
      for (const line of linesOf(mending, 'added')) removed.delete(line);
      const rewritten = countShared(written, removed);
      const isRedone = rewritten >= written.size / 2 && rewritten >= linesOf(later, 'removed').size / 2;
      if (rewritten === 0 || !(isObjection || isRedone)) return [];
      const causes = own.filter((change) => countShared(differenceOf(change).added, removed) > 0);
      const repairs = mending.filter((change) => countShared(differenceOf(change).removed, written) > 0);
      return mishap('correction', causes, repairs, { turn: turn.number, time: turn.time }, turn.prompt);
    });
  });
}
