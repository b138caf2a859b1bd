import xpath from 'xpath';
import shared from '../../tooling/tsdown.config.mjs';

const { actionTable, actionTableNumber, gotoTable, productions } = xpath.XPathParser;
const tables = JSON.stringify({ XPathParser: { actionTable, actionTableNumber, gotoTable, productions } });
const notice = '/*! Includes the grammar tables of xpath 0.1.0. Copyright (c) 2018 Cameron McCormack. MIT License. */';

/** The `xpath` package is one file that no bundler can trim, and `src/syntax/grammar.ts` reads only its tables. */
const onlyGrammarTables = {
  name: 'only-grammar-tables',
  resolveId: { order: 'pre', handler: (id) => (id === 'xpath' ? '\0xpath-grammar' : undefined) },
  load: (id) => (id === '\0xpath-grammar' ? `export default ${tables};` : undefined),
};

export default { ...shared, banner: { js: notice }, plugins: [...shared.plugins, onlyGrammarTables] };
