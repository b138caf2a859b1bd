import { reflex } from '@active-tags/testing';
import { expect, test } from 'vitest';
import { child, define, empty, MANY, schema } from './kit.ts';

const files = {
  's.asl': schema(define('r', child('é', MANY)) + empty('é')),
  'broken.asl': schema(define('r', child('gone'))),
  'in.xml': Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?>\r\n<r><é/><à/></r>', 'latin1'),
};

test('an error quotes its line, in the encoding of the file', async () => {
  const { status, out, err } = await reflex(['validate', 'in.xml', '--schema', 's.asl'], { files });
  expect([status, out]).toEqual([1, 'in.xml: 1 error\n']);
  expect(err).toMatch(/^in\.xml:2:8: error asl:invalid: Found <à> .*\n {2}2 \| <r><é\/><à\/><\/r>\n/);
});

test('a faulty schema is found by check as well as by validate', async () => {
  for (const args of [['check'], ['validate', 'in.xml', '--schema']]) {
    const { status, err } = await reflex([...args, 'broken.asl'], { files });
    expect([status, err]).toEqual([2, expect.stringMatching(/^broken\.asl:2:\d+: error asl:schema: .*"gone"/)]);
  }
});
