import xpath from 'xpath';

/** LALR tables: a row for each state, and in it a character for each terminal or nonterminal. */
interface Grammar {
  /** `s` to shift, `r` to reduce, `a` to accept, a space for an error. */
  readonly actions: readonly string[];
  /** The state to shift to, or the production to reduce by, plus 32. */
  readonly targets: readonly string[];
  /** The state after a nonterminal, plus 33. */
  readonly gotos: readonly string[];
  /** For each production, its nonterminal and its length. */
  readonly productions: readonly (readonly [nonterminal: number, length: number])[];
}

interface PackageTables {
  readonly actionTable: string[];
  readonly actionTableNumber: string[];
  readonly gotoTable: string[];
  readonly productions: [number, number, ...number[]][];
}

const tables = (xpath as unknown as { XPathParser: PackageTables }).XPathParser;

/** All that we take from the `xpath` package. */
export const GRAMMAR: Grammar = {
  actions: tables.actionTable,
  targets: tables.actionTableNumber,
  gotos: tables.gotoTable,
  productions: tables.productions.map(([nonterminal, length]) => [nonterminal, length]),
};
