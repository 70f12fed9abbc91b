import { unionOf } from './patterns';

/** English words for it name features too, as in "add retry logic", so they count only at the beginning of a clause. */
const CLAUSE = String.raw`(?:^|[,.;!] ?)(?:(?:please|pls|ok(?:ay)?|yes|now|just|and|then|so|let['’]?s|you can|can you) )*`;
const CARRY_ON = unionOf([
  new RegExp(String.raw`${CLAUSE}(?:contin(?!uous|uit|gen)|carry on|keep (?:on|going|working)|go on|try again)`),
  new RegExp(
    String.raw`${CLAUSE}(?:retry|resume)(?: (?:it|that|please|now|(?:the |your )?(?:work|task))| (?:from|where) .*)?[\s.!]*$`,
  ),
  /\b(?:fortsetz|weiter|sigue|prosegu|reprend)|继续|繼續|接着|続け|続き|계속|продолж|дальше/,
]);

/** "Continue", in several languages. */
export const meansCarryOn = (prompt: string): boolean => CARRY_ON.test(prompt.slice(0, 1000).toLowerCase());
