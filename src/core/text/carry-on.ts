const CARRY_ON =
  /\b(?:contin|resum|fortsetz|weiter|carry on|keep (?:on|going|working)|go on|try again|retry|sigue|prosegu|reprend)|继续|繼續|接着|続け|続き|계속|продолж|дальше/i;

/** "Continue", in several languages. */
export const meansCarryOn = (prompt: string): boolean => CARRY_ON.test(prompt);
