/** Keeps the values that were used last. A value is made again when its version changes. */
export class RecentCache<Value> {
  private readonly entries = new Map<string, { version: unknown; value: Value }>();

  constructor(private readonly capacity: number) {}

  get(key: string, version: unknown, make: () => Value): Value {
    const known = this.entries.get(key);
    const entry = known && known.version === version ? known : { version, value: make() };
    this.entries.delete(key);
    this.entries.set(key, entry);
    const [oldest] = this.entries.keys();
    if (this.entries.size > this.capacity && oldest !== undefined) this.entries.delete(oldest);
    return entry.value;
  }

  /** Drops a value, unless another has taken its place. */
  drop(key: string, value: Value): void {
    if (this.entries.get(key)?.value === value) this.entries.delete(key);
  }
}
