#!/usr/bin/env node
// CommonJS, since starting Node's loader of ES modules takes a fifth as long as starting Node.
const { load } = require('../dist/code-cache.cjs');

// Stands if the event loop empties while the command still waits.
process.exitCode = 1;
load('./index.cjs')
  .main(process.argv.slice(2))
  .then((status) => {
    process.exitCode = status;
  });
