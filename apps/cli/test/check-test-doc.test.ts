import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { element, folderWith, lacksProgram, reflex, repositoryRoot, sheet, stylesheet } from '@active-tags/testing';
import { parse } from '@active-tags/xml';
import { describe, expect, test } from 'vitest';

const ui = (body) => element('exp:module', body, 'target="ui" xmlns:ui="urn:ui" summary="Our parts."');
const CARD = ui(
  `<exp:element name="card" summary="A &lt;div> | box."><exp:attribute name="title" required="yes" summary="A | heading."/></exp:element>`,
);

describe('reflex check', () => {
  test('reports every fault of every file in a folder, and runs nothing', async () => {
    const files = {
      'a.xcl': sheet('<io:save content="x" uri="x.txt"/>\nstray'),
      'b/c.xcl': sheet('<xcl:sett name="a" value="1"/>\n<xcl:echo value="{ $a }{ $b }"/>\n<xcl:echo/>'),
      'b/d.xsl': stylesheet('<xsl:template name="unused"><xsl:value-of select="1 +"/></xsl:template>'),
      'e.exp': '<a>',
      'node_modules/f.xcl': '<a>',
      'g.xml': '<a>',
    };
    const { status, out, err, cwd } = await reflex(['check', '.', 'no.xcl', '--json'], { files });
    expect(JSON.parse(out).map(({ file, line, severity, code }) => `${file}:${line} ${severity} ${code}`)).toEqual([
      'a.xcl:3 warning core:stray-text',
      'b/c.xcl:2 error core:unknown-tag',
      'b/c.xcl:4 error core:missing-attribute',
      'b/c.xcl:3 warning core:unset-property',
      expect.stringMatching(/^b\/d\.xsl:2 error \w+:syntax/),
      'e.exp:1 error xml:fatal-error',
      'no.xcl:null error io:not-found',
    ]);
    expect([status, err, existsSync(join(cwd, 'x.txt'))]).toEqual([2, '', false]);
  });

  test('passes with warnings, and reads standard input', async () => {
    const { status, err } = await reflex(['check', '-'], { stdin: sheet('<xcl:echo value="{ $x }"/>') });
    expect([status, err]).toEqual([
      0,
      expect.stringMatching(/unset-property[\s\S]*0 errors and 1 warning in 1 file\.\n$/),
    ]);
  });

  test("keeps the modules of two projects apart, and reports a module's fault once", async () => {
    const inProject = (folder, module) => ({
      [`${folder}/package.json`]: '{ "activeTags": { "urn:ui": "ui.exp" } }',
      [`${folder}/ui.exp`]: module,
      [`${folder}/s.xcl`]: sheet('<ui:card title="t"/>', 'xmlns:ui="urn:ui"'),
    });
    const files = { ...inProject('a', CARD), ...inProject('b', CARD), ...inProject('c', ui('<exp:element/>')) };
    const { out } = await reflex(['check', '.', '--json'], { files });
    expect(JSON.parse(out)).toMatchObject([{ file: 'c/ui.exp', code: 'core:missing-attribute' }]);
  });

  test('finds nothing to say of the examples', async () => {
    const { err } = await reflex(['check', 'examples'], { cwd: repositoryRoot });
    expect(err).toMatch(/^0 errors and 0 warnings in \d+ files\.\n$/);
  });
});

describe('reflex test', () => {
  const testCase = (body) => element('xunit:test-case', body, 'name="t"');

  test('runs the other files when one does not compile, and reports it', async () => {
    const files = {
      'a.test.xcl': testCase('<xunit:nothing/>'),
      'b/b.test.xcl': testCase('<xunit:assert-string-equals result="{ $sys:env/v }" expected="1"/>'),
      'b/c.test.xcl': testCase('<xunit:skip message="Later."/>'),
      'helper.xcl': '<a>',
    };
    const { status, out, cwd } = await reflex(['test', '-Dv=1', '--junit', 'out/r.xml'], { files });
    expect([status, out]).toEqual([
      2,
      expect.stringMatching(
        /a\.test\.xcl:2:1: error core:unknown-tag[\s\S]*skip {2}t \(Later\.\)\n\n1 passed, 1 failed, 1 skipped, in 3 files/,
      ),
    ]);
    expect(readFileSync(join(cwd, 'out/r.xml'), 'utf8')).toContain(
      '<testsuites tests="3" failures="0" errors="1" skipped="1"',
    );
  });

  test('fails when a test does, and when there is none', async () => {
    expect((await reflex(['test', 'a.xcl'], { files: { 'a.xcl': testCase('<xunit:fail/>') } })).status).toBe(1);
    expect(await reflex(['test'])).toMatchObject({ status: 2, err: expect.stringContaining('no *.test.xcl file') });
  });

  test("passes this repository's own", async () => {
    const { status, out } = await reflex(['test', 'packages', 'examples'], { cwd: repositoryRoot });
    expect([status, out]).toEqual([0, expect.stringMatching(/\n[1-9]\d+ passed, 0 failed/)]);
  });
});

describe('reflex doc', () => {
  const files = { 'package.json': '{ "name": "acme-ui", "activeTags": { "urn:ui": "ui.exp" } }', 'ui.exp': CARD };

  test.each([
    [[], /ui {2}urn:ui\n {2}acme-ui {2}Our parts\./],
    [['ui'], /ui:card {2}A <div> \| box\./],
    [['acme-ui'], /xmlns:ui="urn:ui"/],
    [['card'], /title {2}A \| heading\. \(value; required\)/],
    [['ui:card', '--markdown'], /A \\<div> \| box\.[\s\S]*\| `title` \| value \| required \| A \\\| heading\. \|/],
    [['$sys:env'], /^\$sys:env, from @active-tags\/sys/],
    [['xcl:sort()'], /^xcl:sort\(items, \w+…\)/],
    [['xcl:if'], /^<xcl:if>[\s\S]*\n@xcl:if/],
    [['io:not-found'], /^error io:not-found/],
    [['--xsd'], /targetNamespace="http:\/\/ns\.inria\.org\/active-tags\/xcl"/],
  ])('%j', async (args, out) => {
    expect(await reflex(['doc', ...args], { files })).toMatchObject({ status: 0, out: expect.stringMatching(out) });
  });

  test('suggests the nearest name', async () => {
    expect(await reflex(['doc', 'xcl:prase'])).toMatchObject({
      status: 2,
      err: expect.stringContaining('"xcl:parse"?'),
    });
  });

  test('names a module that does not load, and lists the others', async () => {
    const { status, out, err } = await reflex(['doc'], { files: { 'package.json': files['package.json'] } });
    expect([status, out, err]).toEqual([
      1,
      expect.stringContaining('@active-tags/xcl'),
      expect.stringContaining('acme-ui'),
    ]);
  });

  test.skipIf(lacksProgram('xmllint'))('writes schemas that take the examples, and refuse mistakes', async () => {
    const cwd = folderWith(files);
    await reflex(['doc', '--xsd', '-o', 'xsd'], { cwd });
    const validate = (...sheets) =>
      spawnSync('xmllint', ['--nonet', '--noout', '--schema', 'xsd/index.xsd', ...sheets], { cwd, encoding: 'utf8' });
    const isValid = (body) => {
      writeFileSync(join(cwd, 's.xcl'), sheet(body, 'xmlns:ui="urn:ui"'));
      return validate('s.xcl').status === 0;
    };
    const examples = readdirSync(join(repositoryRoot, 'examples'), { recursive: true })
      .filter((file) => /\.(xcl|web|asl|exp)$/.test(file) && !file.includes('node_modules'))
      .map((file) => join(repositoryRoot, 'examples', file))
      .filter((file) => /^(xcl|web|asl|exp):/.test(parse(readFileSync(file)).documentElement.name.qualified));
    expect(validate(...examples)).toMatchObject({ status: 0 });
    expect(
      isValid('<xcl:parse source="a" style="{ $s }" xcl:if="{ 1 }"><xcl:fallback/></xcl:parse><ui:card title="t"/>'),
    ).toBe(true);
    expect(['<xcl:parse style="trees"/>', '<xcl:parse stile="tree"/>', '<ui:card/>'].map(isValid)).toEqual([
      false,
      false,
      false,
    ]);
  });
});
