import { readFileSync } from 'node:fs';
import initSqlJs, { type Database as SqlJsDatabase, type SqlJsStatic, type SqlValue, type Statement } from 'sql.js';
import { wasmPath } from '../../support/built-files';
import { mount } from './mount';
import { PAGE_SIZE } from './page-file';
import { PageStore } from './page-store';

let engine: Promise<SqlJsStatic> | undefined;

export function loadEngine(): Promise<SqlJsStatic> {
  return (engine ??= initSqlJs({ wasmBinary: new Uint8Array(readFileSync(wasmPath('sql-wasm.wasm'))).buffer }));
}

export interface Layout {
  /** Raise it with any change to the tables or to what goes into them. */
  format: number;
  schema: string;
}

function create(sqlite: SqlJsStatic, { schema }: Layout, pages: PageStore): void {
  const blank = new sqlite.Database();
  blank.exec(`PRAGMA page_size = ${PAGE_SIZE}; BEGIN; ${schema}; COMMIT`);
  const bytes = blank.export();
  blank.close();
  for (let at = 0; at < bytes.length; at += PAGE_SIZE) pages.write(at / PAGE_SIZE, bytes.subarray(at, at + PAGE_SIZE));
}

/** An SQLite database in a folder. Changes stay in this process until they are saved. Values are only ever bound. */
export class Database {
  private readonly statements = new Map<string, Statement>();
  private isInTransaction = false;

  private constructor(
    private readonly db: SqlJsDatabase,
    readonly pages: PageStore,
  ) {}

  /** Empty with `isBlank`, or if none of this format has been saved whole. */
  static async open(folder: string, layout: Layout, isBlank: boolean): Promise<Database> {
    const sqlite = await loadEngine();
    const pages = new PageStore(folder, layout.format, isBlank);
    try {
      if (pages.count === 0) create(sqlite, layout, pages);
      return new Database(mount(sqlite, pages), pages);
    } catch (error) {
      pages.close();
      throw error;
    }
  }

  run(sql: string, ...values: SqlValue[]): void {
    if (!this.isInTransaction) this.db.exec('BEGIN');
    this.isInTransaction = true;
    this.prepared(sql).run(values);
  }

  /** Returns the new row's id. */
  insert(sql: string, ...values: SqlValue[]): number {
    this.run(sql, ...values);
    return this.column<number>('SELECT last_insert_rowid()')[0] ?? 0;
  }

  rows<Row>(sql: string, ...values: SqlValue[]): Row[] {
    let names: string[] | undefined;
    // `getAsObject` would look the names up again for every row.
    return this.collect(sql, values, (statement) => {
      const [cells, row] = [statement.get(), {} as Record<string, unknown>];
      (names ??= statement.getColumnNames()).forEach((name, at) => (row[name] = cells[at]));
      return row as Row;
    });
  }

  column<Value extends SqlValue>(sql: string, ...values: SqlValue[]): Value[] {
    return this.collect(sql, values, (statement) => statement.get()[0] as Value);
  }

  /** Only as the one writer. */
  save(isAtRest = false): void {
    if (this.isInTransaction) this.db.exec('COMMIT');
    this.isInTransaction = false;
    this.pages.save(isAtRest);
  }

  close(): void {
    this.db.close();
    this.pages.close();
  }

  private collect<Item>(sql: string, values: SqlValue[], read: (statement: Statement) => Item): Item[] {
    const statement = this.prepared(sql);
    const items: Item[] = [];
    try {
      statement.bind(values);
      while (statement.step()) items.push(read(statement));
    } finally {
      statement.reset();
    }
    return items;
  }

  private prepared(sql: string): Statement {
    const statement = this.statements.get(sql) ?? this.db.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }
}
