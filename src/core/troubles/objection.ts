import { unionOf } from '../text/patterns';
import { fold, wordsOf } from '../text/words';
import type { Turn } from '../transcripts/conversation';
import { linesOfOutput, problemsIn } from '../transcripts/runs/problems';

/** Folded, so without accents. Long ones are also known with one slip of the finger. */
const WORDS = `wrong incorrect broke broken breaks revert undo rollback misunderstood mistake regression crashes failing
  falsch kaputt ruckgangig faux casse annule incorrecto equivocado revierte deshaz errado quebrou desfaz sbagliato`.split(
  /\s+/,
);
const PHRASES = unionOf([
  /^(?:no|nope|nein|non|nao)[,.!]|^(?:wait|stop)\b|\bwhy did you\b|\bi (?:said|meant|told you)\b|\bnot what i\b/,
  /\b(?:not|n.?t|no longer) (?:\w+ ){0,2}(?:work|right|correct|show|display)|\bstill (?:not|fail|see|get|has|show|the same|\w+n.?t)/,
  /\bfunktioniert nicht|\b(?:marche|fonctionne) (?:pas|plus)|\b(?:no|nao|non) fun[cz]iona/,
  /не работает|неправильно|не так|сломал|верни|откат/,
  /不对|不對|错了|錯了|不行|还是不|撤销|回滚|改回|报错|違う|違い|動かない|戻して|間違|아니|틀렸|안 ?돼|되돌/,
]);
/** Agents spell well, and own up in few ways. */
const CONCESSION =
  /\byou(?:'re| are) (?:absolutely |completely )?(?:right|correct)|\bgood catch|\bmy (?:mistake|bad|fault)|\bsorry\b|\bapolog|\bi (?:misunderstood|broke|missed|introduced)|du hast recht|sie haben recht|(?:tu as|vous avez) raison|tienes razon|tem razao|hai ragione|вы правы|ты прав|[你您]说得对|抱歉|おっしゃる通り|申し訳|죄송/;

const MIN_MISTYPED = 6;
const OPENING = 400;

/** Two neighbours swapped, or a letter missing or added. Another letter too often makes another word. */
function isSlipFor(typed: string, word: string): boolean {
  if (typed === word) return true;
  if (typed[0] !== word[0] || Math.abs(typed.length - word.length) > 1) return false;
  let at = 0;
  while (typed[at] === word[at]) at++;
  const [mine, its] = [typed.slice(at), word.slice(at)];
  if (mine === its.charAt(1) + its.charAt(0) + its.slice(2)) return word.length >= MIN_MISTYPED - 1;
  return word.length >= MIN_MISTYPED && (mine === its.slice(1) || mine.slice(1) === its);
}

/** Whether anything says that a turn's prompt finds fault with the turn before. */
export function showsObjection(turn: Turn, before: Turn): boolean {
  const prompt = fold(turn.prompt.slice(0, OPENING));
  const reply = turn.steps.find((step) => step.kind === 'reply')?.text ?? '';
  const last = before.steps.at(-1);
  return (
    (last?.kind === 'marker' && last.what === 'interrupted') ||
    PHRASES.test(prompt) ||
    wordsOf(prompt).some((typed) => WORDS.some((word) => isSlipFor(typed, word))) ||
    CONCESSION.test(fold(reply.slice(0, OPENING / 2))) ||
    problemsIn(linesOfOutput(turn.prompt.slice(0, 20 * OPENING)), 1).length > 0
  );
}
