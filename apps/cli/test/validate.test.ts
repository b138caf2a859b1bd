import { reflex, startReflex } from '@active-tags/testing';
import { expect, test } from 'vitest';

const DOCTYPE = '<!DOCTYPE a SYSTEM "a.dtd">\n';
const files = {
  'a.dtd': '<!ELEMENT a (b*)><!ELEMENT b EMPTY><!ATTLIST b n NMTOKEN #REQUIRED>',
  'good.xml': `${DOCTYPE}<a><b n="1"/></a>`,
  'invalid.xml': `${DOCTYPE}<a>\n<b/>\n<b n="1">x</b></a>`,
  'malformed.xml': `${DOCTYPE}<a>x\n</b>`,
  'catalog.xml':
    '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><system systemId="a.dtd" uri="a.dtd"/></catalog>',
};

test('a valid file is said to be so', async () => {
  expect(await reflex(['validate', 'good.xml'], { files })).toMatchObject({
    status: 0,
    out: 'good.xml: valid\n',
    err: '',
  });
});

test('every error of every file is reported', async () => {
  const { status, out, err } = await reflex(['validate', 'invalid.xml', 'gone.xml', 'malformed.xml', 'good.xml'], {
    files,
  });
  expect(status).toBe(1);
  expect(out).toBe('invalid.xml: 2 errors\ngone.xml: 1 error\nmalformed.xml: 2 errors\ngood.xml: valid\n');
  expect(err.match(/^.*?error [\w:-]+(?=:)/gm)).toEqual([
    'invalid.xml:3:1: error xml:error',
    'invalid.xml:4:10: error xml:error',
    expect.stringContaining('io:not-found'),
    'malformed.xml:2:4: error xml:error',
    'malformed.xml:3:1: error xml:fatal-error',
  ]);
});

test('standard input gets its DTD only from a catalog', async () => {
  const options = { files, stdin: files['good.xml'] };
  expect(await reflex(['validate', '-'], options)).toMatchObject({
    status: 1,
    err: expect.stringContaining('xml:external'),
  });
  expect(await reflex(['validate', '-', '--catalog', 'catalog.xml'], options)).toMatchObject({ status: 0, err: '' });
});

test('an error is reported before the input ends', async () => {
  const { child } = startReflex(['validate', '-', '--catalog', 'catalog.xml'], { files });
  child.stdin.write(`${DOCTYPE}<a><b/>`);
  const first = await new Promise((resolve) => child.stderr.once('data', resolve));
  expect(String(first)).toContain('lacks the required attribute "n"');
});
