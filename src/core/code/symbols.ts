import { readFileSync } from 'node:fs';
import type { Node, Parser } from '@vscode/tree-sitter-wasm';
import { wasmPath } from '../support/built-files';
import { ASSIGNMENTS, grammarFor, type Grammar, type SymbolKind } from './grammars';

/** Lines count from 1, and both ends belong to the range. */
export interface LineRange {
  start: number;
  end: number;
}

export interface CodeSymbol extends LineRange {
  name: string;
  /** With the classes and functions around it: `Uploader.retry`. */
  qualifiedName: string;
  kind: SymbolKind;
  /** Where the name stands. Columns count UTF-16 units from 0. */
  nameLine: number;
  nameColumn: number;
  /** Where it begins on its first line and ends on its last, which it may share with other code. */
  startColumn?: number;
  endColumn?: number;
}

/** Larger files are generated. */
const MAX_PARSED_LENGTH = 2 << 20;
const FUNCTION_VALUES = new Set(['arrow_function', 'function_expression', 'generator_function', 'class']);
const WRAPPERS = new Set(['export_statement', 'decorated_definition', 'template_declaration']);
const ASSIGNMENT_NODES = new Set(ASSIGNMENTS.split(' '));

type TreeSitter = typeof import('@vscode/tree-sitter-wasm');
let runtime: Promise<TreeSitter> | undefined;
const parsers = new Map<string, Promise<Parser>>();

async function loadRuntime(): Promise<TreeSitter> {
  const loaded: TreeSitter & { default?: TreeSitter } = await import('@vscode/tree-sitter-wasm');
  const treeSitter = loaded.default ?? loaded;
  await treeSitter.Parser.init({ locateFile: () => wasmPath('tree-sitter.wasm') });
  return treeSitter;
}

async function loadParser({ name }: Grammar): Promise<Parser> {
  const { Language, Parser } = await (runtime ??= loadRuntime());
  return new Parser().setLanguage(await Language.load(readFileSync(wasmPath(`tree-sitter-${name}.wasm`))));
}

/** A file's functions, methods and types, outer ones first. Undefined where there is no grammar for it. */
export async function parseSymbols(path: string, text: string): Promise<CodeSymbol[] | undefined> {
  const grammar = grammarFor(path, text);
  if (!grammar || text.length > MAX_PARSED_LENGTH) return undefined;
  const parser = parsers.get(grammar.name) ?? loadParser(grammar);
  parsers.set(grammar.name, parser);
  const tree = (await parser).parse(text);
  try {
    return tree ? symbolsOf(tree.rootNode, grammar) : undefined;
  } finally {
    tree?.delete();
  }
}

function symbolsOf(root: Node, { declarations }: Grammar): CodeSymbol[] {
  const symbols: CodeSymbol[] = [];
  const scopes: { qualifiedName: string; endIndex: number }[] = [];
  for (const node of root.descendantsOfType(Object.keys(declarations))) {
    const kind = node && declarations[node.type];
    const name = node && declaresSomething(node) && nameOf(node);
    if (!kind || !name) continue;
    while ((scopes.at(-1)?.endIndex ?? Infinity) <= node.startIndex) scopes.pop();
    const owner = ownerOf(node, name) ?? scopes.at(-1)?.qualifiedName;
    const qualifiedName = owner ? `${owner}.${name.text}` : name.text;
    scopes.push({ qualifiedName, endIndex: node.endIndex });
    const { row, column } = name.startPosition;
    symbols.push({ name: name.text, qualifiedName, kind, ...rangeOf(node), nameLine: row + 1, nameColumn: column });
  }
  return symbols;
}

function declaresSomething(node: Node): boolean {
  if (node.type.endsWith('_specifier')) return node.childForFieldName('body') !== null;
  if (!ASSIGNMENT_NODES.has(node.type)) return true;
  const value = node.childForFieldName('value') ?? node.childForFieldName('right');
  return value !== null && (FUNCTION_VALUES.has(value.type) || wrapsFunction(value));
}

/** `useCallback(() => …)` and `debounce(() => …)` make functions; `items.map(() => …)` does not. */
function wrapsFunction(value: Node): boolean {
  if (value.type !== 'call_expression') return false;
  const callee = value.childForFieldName('function')?.text ?? '';
  const first = value.childForFieldName('arguments')?.firstNamedChild;
  return /^(?:React\.)?(?!set[TI]|use(?:Memo|State))\w+$/.test(callee) && FUNCTION_VALUES.has(first?.type ?? '');
}

function nameOf(node: Node): Node | undefined {
  let name = node;
  for (;;) {
    const inner = ['name', 'declarator', 'property', 'key', 'left']
      .map((field) => name.childForFieldName(field))
      .find(Boolean);
    const next = inner ?? (name.type === 'reference_declarator' ? name.firstNamedChild : null);
    if (!next) return name !== node && /^[^\s{["'`]+$/.test(name.text) ? name : undefined;
    name = next;
  }
}

/** The type that a method belongs to, in languages that declare it outside the type. */
function ownerOf(node: Node, name: Node): string | undefined {
  const block = node.parent?.parent;
  const owner =
    node.childForFieldName('receiver')?.firstNamedChild?.childForFieldName('type') ??
    (block?.type === 'impl_item' ? block.childForFieldName('type') : null) ??
    (name.parent?.type === 'qualified_identifier' ? name.parent.childForFieldName('scope') : null);
  return owner ? /[\p{L}_][\p{L}\p{N}_]*/u.exec(owner.text)?.[0] : undefined;
}

function rangeOf(node: Node): Pick<CodeSymbol, 'start' | 'end' | 'startColumn' | 'endColumn'> {
  const { startPosition, endPosition } = node.parent && WRAPPERS.has(node.parent.type) ? node.parent : node;
  const end = endPosition.row + (endPosition.column > 0 ? 1 : 0);
  return {
    start: startPosition.row + 1,
    end,
    startColumn: startPosition.column,
    endColumn: endPosition.column || undefined,
  };
}

/** The innermost symbol that holds the whole range. */
export function symbolAround(symbols: readonly CodeSymbol[], { start, end }: LineRange): CodeSymbol | undefined {
  return symbols.findLast((symbol) => symbol.start <= start && end <= symbol.end);
}

export function symbolNamedAt(symbols: readonly CodeSymbol[], line: number, column: number): CodeSymbol | undefined {
  return symbols.find(
    ({ name, nameLine, nameColumn }) => nameLine === line && nameColumn <= column && column <= nameColumn + name.length,
  );
}
