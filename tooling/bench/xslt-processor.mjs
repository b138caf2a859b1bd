// Runs the package xslt-processor as a command: STYLESHEET INPUT. NODE_PATH says where it is installed.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const { XmlParser, Xslt } = createRequire(import.meta.url)('xslt-processor');
const [stylesheet, input] = process.argv.slice(2).map((path) => new XmlParser().xmlParse(readFileSync(path, 'utf8')));
process.stdout.write(await new Xslt().xsltProcess(input, stylesheet));
