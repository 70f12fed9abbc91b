import { posix } from 'node:path';
import { Focus } from '../quoting/focus';
import { partsOf } from '../text/words';
import { termsOfText, type Terms } from './similarity';

export interface CodeFacts {
  path: string;
  /** With the comment above it. */
  code: string;
  /** What the symbol is and was called. */
  names?: readonly string[];
  /** The class or function around it. */
  owner?: string;
  /** The function that was written along with it, and uses it. */
  caller?: string;
  /** The subject of the commit that brought it, which names the feature. */
  commitSubject?: string;
}

const COMMENT = /(?:\/\/|\/\*|^\W?[ \t]*\*|#) .*|"""[^]*?"""/gm;
const MAX_CODE = 20_000;

const wordsOfName = (name = ''): string => partsOf(name).join(' ');

/** The code that passages are ranked for, as the several texts that they are compared with. */
export class CodeTerms {
  readonly focus: Focus;
  readonly name: Terms;
  readonly comments: Terms;
  readonly body: Terms;
  readonly file: Terms;
  readonly caller: Terms;
  readonly commitSubject: Terms;

  constructor({ path, code: whole, names = [], owner, caller, commitSubject = '' }: CodeFacts) {
    const code = whole.slice(0, MAX_CODE);
    const [folder, base] = [posix.basename(posix.dirname(path)), posix.basename(path).replace(/\..*/, '')];
    this.focus = new Focus({ path, code, names });
    this.name = termsOfText(names.map(wordsOfName).join(' '));
    this.comments = termsOfText(code.match(COMMENT)?.join(' ') ?? '');
    this.body = termsOfText(code);
    this.file = termsOfText(`${wordsOfName(owner)} ${wordsOfName(base)} ${folder}`);
    this.caller = termsOfText(wordsOfName(caller));
    this.commitSubject = termsOfText(commitSubject.replace(/^\w+(?=[(:!])|\(#\d+\)$/g, ''));
  }
}
