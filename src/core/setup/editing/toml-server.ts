import { isDeepStrictEqual } from 'node:util';
import { parse, stringify, TomlError } from 'smol-toml';
import { asObject, type Json } from '../../support/json';
import { isCurrent, isOurs, OWN_SERVER_KEPT, Unusable, type Addition, type Editor } from './addition';
import { withoutParagraph, withParagraph } from './lines';

/** A table's header and the lines up to its last setting. Comments after that belong to what follows. */
const TABLE = /^[ \t]*\[(.+?)\].*(?:(?:\r?\n[ \t]*(?:#.*)?)*\r?\n[ \t]*[^\s#[].*)*/gm;

function read(text: string): Json {
  try {
    return parse(text, { integersAsBigInt: 'asNeeded' });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n')[0]?.replace(/^Invalid TOML document: /, '') ?? '';
    throw new Unusable(`is not valid TOML: ${cause} at line ${error.line}, column ${error.column}`);
  }
}

/** The server's entry, and all the other settings. */
function split(text: string, [table = '', name = '']: readonly string[]): { server: unknown; others: unknown } {
  const { [table]: servers, ...settings } = read(text);
  const { [name]: server, ...otherServers } = asObject(servers);
  return { server, others: [settings, otherServers] };
}

/** The text is edited without a parser's help, so the parser checks the result. */
function changesOnlyServer(before: string, after: string, { at }: Addition, isThere: boolean): boolean {
  try {
    const { server, others } = split(after, at);
    return (server !== undefined) === isThere && isDeepStrictEqual(others, split(before, at).others);
  } catch {
    return false;
  }
}

/** ASCII reads the same in every encoding. */
const inAscii = (toml: string): string =>
  toml.replace(/[^\0-~]/gu, (character) => `\\U${(character.codePointAt(0) ?? 0).toString(16).padStart(8, '0')}`);

/** A server's table. It has no end marker, because Codex would put its own new tables in front of one. */
export const tomlServer: Editor = {
  add(text, addition, editing) {
    const { at, value } = addition;
    const { server } = split(text, at);
    if (server !== undefined && !isOurs(server)) editing.notify(OWN_SERVER_KEPT);
    if (server !== undefined && (!isOurs(server) || isCurrent(server, value))) return text;
    const table = stringify(at.reduceRight((inner, key) => ({ [key]: inner }), value));
    const added = withParagraph(this.remove(text, addition, editing), inAscii(table.trim()));
    if (changesOnlyServer(text, added, addition, true)) return added;
    throw new Unusable(
      `sets ${at[0] ?? ''} inline, where no table can be added; write it as [${at[0] ?? ''}.NAME] tables`,
    );
  },

  remove(text, addition) {
    if (!isOurs(split(text, addition.at).server)) return text;
    const name = addition.at.join('.');
    const removed = [...text.matchAll(TABLE)]
      .filter(([, header = '']) => `${header.replace(/["'\s]/g, '')}.`.startsWith(`${name}.`))
      .reduceRight((rest, table) => withoutParagraph(rest, table.index, table.index + table[0].length), text);
    if (changesOnlyServer(text, removed, addition, false)) return removed;
    throw new Unusable(`no longer has ${name} as a table of its own; delete that entry by hand`);
  },
};
