import { asList, isObject, type Json } from '../../../support/json';

export const OPERATION = { initial: 0, set: 1, push: 2, delete: 3 } as const;

type Container = Record<string | number, unknown>;

/** A key that leads neither to a prototype nor far past the end of a list. */
function isKeyOf(container: unknown, key: unknown): key is string | number {
  if (!Array.isArray(container)) return isObject(container) && typeof key === 'string' && key !== '__proto__';
  return typeof key === 'number' && Number.isInteger(key) && key >= 0 && key <= container.length;
}

/** Changes `state` as one entry of the log says. False if the entry does not fit it. */
export function applyMutation(state: Json, { kind, k: keys, v: value, i: length }: Json): boolean {
  let container: unknown = state;
  for (const key of asList(keys).slice(0, -1)) {
    if (!isKeyOf(container, key) || !Object.hasOwn(container as Container, key)) return false;
    container = (container as Container)[key];
  }
  const key = asList(keys).at(-1);
  if (!isKeyOf(container, key)) return false;
  const target = container as Container;
  if (kind === OPERATION.set) {
    target[key] = value;
  } else if (kind === OPERATION.delete) {
    target[key] = undefined;
  } else if (kind === OPERATION.push) {
    const kept = asList(target[key]).slice(0, typeof length === 'number' ? length : undefined);
    target[key] = kept.concat(asList(value));
  } else {
    return false;
  }
  return true;
}
