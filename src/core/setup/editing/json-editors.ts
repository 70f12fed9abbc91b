import { asList, asObject } from '../../support/json';
import { isCurrent, isOurs, OWN_SERVER_KEPT, Unusable, type Editor, type Memo } from './addition';
import { appended, isBlank, nodeAt, replaced, sourceOf, treeOf, valueOf, without, type JsonPath } from './json-text';
import { withoutParagraph, withParagraph } from './lines';

const valueAt = (text: string, path: JsonPath): unknown => valueOf(nodeAt(treeOf(text), path));
const memoKeyOf = (path: JsonPath): string => `empty ${JSON.stringify(path)}`;

/** Sets a new member or, with `isItem`, adds to a list, and makes the objects that lead there. */
function put(given: string, path: readonly string[], value: unknown, memo: Memo, isItem = false): string {
  const text = treeOf(given) ? given : withParagraph(given, '{}');
  const tree = treeOf(text);
  let depth = path.length;
  while (!nodeAt(tree, path.slice(0, depth))) depth--;
  const [reached, [key, ...missing]] = [path.slice(0, depth), path.slice(depth)];
  const container = nodeAt(tree, reached);
  if (container?.type !== (key === undefined ? 'array' : 'object')) {
    const place = depth === 0 ? 'its content' : `"${reached.join('.')}"`;
    throw new Unusable(
      `has ${container?.type ?? ''} as ${place}, where ${key === undefined ? 'a list' : 'an object'} belongs`,
    );
  }
  if (text !== given) memo.root = 'added';
  if (isBlank(text, container)) memo[memoKeyOf(reached)] ??= sourceOf(text, container);
  if (key === undefined) return appended(text, container, value);
  const nested = missing.reduceRight((inner, name) => ({ [name]: inner }), isItem ? [value] : value);
  return appended(text, container, nested, key);
}

/** Also takes out the containers that this leaves empty, unless the user had them empty before. */
function take(text: string, path: JsonPath, memo: Memo): string {
  const node = nodeAt(treeOf(text), path);
  if (!node) return text;
  const rest = without(text, node);
  const above = path.slice(0, -1);
  const container = nodeAt(treeOf(rest), above);
  if (!container || !isBlank(rest, container)) return rest;
  if (above.length === 0 && memo.root)
    return withoutParagraph(rest, container.offset, container.offset + container.length);
  const original = memo[memoKeyOf(above)];
  return original === undefined && above.length > 0
    ? take(rest, above, memo)
    : replaced(rest, container, original ?? '{}');
}

export const jsonServer: Editor = {
  add(text, addition, editing) {
    const found = valueAt(text, addition.at);
    if (found !== undefined && !isOurs(found)) editing.notify(OWN_SERVER_KEPT);
    if (found !== undefined && (!isOurs(found) || isCurrent(found, addition.value))) return text;
    return put(this.remove(text, addition, editing), addition.at, addition.value, editing.memo);
  },

  remove: (text, { at }, { memo }) => (isOurs(valueAt(text, at)) ? take(text, at, memo) : text),
};

/** An item in an event's list: a command, or a group of commands under `hooks`. */
export const jsonHook: Editor = {
  add(text, addition, editing) {
    if (isCurrent(valueAt(text, addition.at), addition.value)) return text;
    return put(this.remove(text, addition, editing), addition.at, addition.value, editing.memo, true);
  },

  remove(text, addition, editing) {
    const items = asList(valueAt(text, addition.at));
    const index = items.findIndex(isOurs);
    if (index < 0) return text;
    // The user may have put commands of their own into the group.
    const group = asList(asObject(items[index]).hooks);
    const inner = group.some(isOurs) && !group.every(isOurs) ? ['hooks', group.findIndex(isOurs)] : [];
    return this.remove(take(text, [...addition.at, index, ...inner], editing.memo), addition, editing);
  },
};

/** A member without which the agent reads none of the file. It stays while anything else is in there. */
export const jsonDefault: Editor = {
  add(text, { at, value }, { memo }) {
    if (valueAt(text, at) !== undefined) return text;
    memo.default = 'added';
    return put(text, at, value, memo);
  },

  remove(text, { at }, { memo }) {
    const hasHooks = Object.keys(asObject(valueAt(text, ['hooks']))).length > 0;
    return memo.default && !hasHooks ? take(text, at, memo) : text;
  },
};
