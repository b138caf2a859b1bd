import { join } from 'node:path';
import { reflex, repositoryRoot } from '@active-tags/testing';
import { expect, test } from 'vitest';

const cwd = join(repositoryRoot, 'examples/schemas');

test('the schema finds the four mistakes', async () => {
  const { status, out, err } = await reflex(['validate', 'race.xml', 'mistakes.xml', '--schema', 'relay.asl'], { cwd });
  expect([status, out]).toEqual([1, 'race.xml: valid\nmistakes.xml: 4 errors\n']);
  expect(err.match(/(?<=^mistakes\.xml:)\d+/gm)).toEqual(['1', '2', '4', '7']);
});

test('the legs sort by their length', async () => {
  const { out } = await reflex(['run', 'legs.xcl'], { cwd });
  expect(out).toBe('Meadow: 900m is 900 metres\nRidge: 1.5km is 1500 metres\nRiver: 2km is 2000 metres\n');
});
