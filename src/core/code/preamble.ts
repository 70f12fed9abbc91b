/** The lines that a file shares with many others whatever it is for: its opening comment, and its imports. */

const IMPORT =
  /^\s*(?:(?:pub(?:\(\w+\))? )?(?:use|mod) [\w:{]|extern crate |import\b|from \S+ import\b|(?:global )?using [\w .=]+;|package [\w.]+|namespace [\w.\\]+;|#\s*(?:include|import|pragma)\b|(?:require|include)(?:_relative|_once)?[ (]|(?:const|let|var) [^=]+= require\(|export (?:type )?[{*].* from |['"]use \w+['"]|set -\w)/;
const COMMENT = /^\s*(?:\/\/|\/\*|\*|#|--|<\?php|$)/;

const depthOf = (line: string): number => line.split(/[({]/).length - line.split(/[)}]/).length;

/** For each line, whether it is part of the preamble. A comment counts only if imports follow it, or it is a licence. */
export function preambleOf(lines: readonly string[]): boolean[] {
  let depth = 0;
  const imports = lines.map((line) => {
    const isImport = depth > 0 || IMPORT.test(line);
    if (isImport) depth = Math.max(0, depth + depthOf(line));
    return isImport;
  });
  const code = lines.findIndex((line, at) => imports[at] === true || !COMMENT.test(line));
  const isNotice = imports[code] === true || lines.slice(0, code).some((line) => /copyright|licen[cs]e/i.test(line));
  return imports.map((isImport, at) => isImport || (isNotice && at < code));
}
