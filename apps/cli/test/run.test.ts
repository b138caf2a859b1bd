import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import {
  element,
  folderWith,
  lacksProgram,
  reflex,
  reflexPath,
  repositoryRoot,
  sheet,
  startReflex,
  stylesheet,
} from '@active-tags/testing';
import { describe, expect, test, vi } from 'vitest';

const run = (body, ...args) => reflex(['run', 's.xcl', ...args], { files: { 's.xcl': body } });
const endless = (output) =>
  sheet(`<xcl:document name="d" style="stream"><r><xcl:loop test="yes"><i>text</i></xcl:loop></r></xcl:document>
  <xcl:transform source="{ $d }" output="${output}"/><xcl:fallback><xcl:echo value="caught" output="{ $sys:err }"/></xcl:fallback>`);

describe('usage', () => {
  test('help and version', async () => {
    expect(await reflex(['--version'])).toMatchObject({ status: 0, out: expect.stringMatching(/^\d+\.\d+\.\d+\n$/) });
    expect(await reflex(['--help'])).toMatchObject({ status: 0, out: expect.stringContaining('transform') });
    expect(await reflex(['run', '-h'])).toMatchObject({ status: 0, out: expect.stringContaining('--no-indent') });
  });

  test.each([
    [[], 'Usage'],
    [['rnu'], 'Did you mean "run"?'],
    [['run'], 'Too few'],
    [['run', 'a', '--no-indnt'], 'Did you mean "--no-indent"?'],
    [['run', 'a', '-o'], 'needs a value'],
    [['run', 'a', '-Dx'], 'name=value'],
    [['run', 'a', '--catalog', 'none'], 'does not exist'],
    [['run', 'none.xcl'], 'io:not-found'],
  ])('%j is bad usage', async (args, message) => {
    expect(await reflex(args)).toMatchObject({ status: 2, out: '', err: expect.stringContaining(message) });
  });
});

describe('run', () => {
  test('indents an active document, unless told not to', async () => {
    expect((await run('<a><b/></a>')).out).toContain('<a>\n  <b/>\n</a>\n');
    expect((await run('<a><b/></a>', '--no-indent')).out).toContain('<a><b/></a>\n');
    expect((await reflex(['run', '-'], { stdin: '<a>{ 1 + 1 }</a>' })).out).toContain('<a>2</a>');
  });

  test('-o takes what a sheet prints, but only if it succeeds', async () => {
    const cwd = folderWith({
      's.xcl': sheet('<xcl:echo value="{ $sys:env/n }"/><xcl:echo value="b"/><xcl:exit status="{ $sys:env/n }"/>'),
    });
    for (const status of [0, 4])
      expect(await reflex(['run', 's.xcl', '-o', 'o/out', `-Dn=${status}`], { cwd })).toMatchObject({
        status,
        out: '',
      });
    expect(readFileSync(join(cwd, 'o/out'), 'utf8')).toBe('0\nb\n');
  });

  test('an error shows its place and line, and a stack only with --debug', async () => {
    const failing = sheet('  <xcl:raise message="No."/>');
    expect(await run(failing)).toMatchObject({
      status: 1,
      err: 's.xcl:2:3: error xcl:raised: No.\n  2 |   <xcl:raise message="No."/>\n    |   ^\n',
    });
    expect((await run(failing, '--debug')).err).toMatch(/\n\s+at .*\.cjs:\d+/);
    expect(await run('<a>\n</b>')).toMatchObject({
      status: 2,
      err: expect.stringContaining('s.xcl:2:1: error xml:fatal-error'),
    });
  });

  test('a sheet loads only the modules that it needs', () => {
    const loaded = (body) => {
      const cwd = folderWith({
        's.xcl': body,
        'trace.cjs': "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));",
      });
      const args = ['--require', './trace.cjs', reflexPath, 'run', 's.xcl'];
      const { stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
      return Array.from(stderr.matchAll(/dist.([a-z-]+)-[\w-]{8}\.cjs/g), (match) => match[1]).sort();
    };
    expect(loaded(element('a', '{ $sys:env/x }'))).toEqual(['rolldown-runtime', 'start']);
    expect(loaded(sheet('<xcl:echo value="a"/>'))).toEqual(['rolldown-runtime', 'start', 'xcl']);
  });

  test('/dev/stdout adds to the file that the shell appends to', () => {
    const cwd = folderWith({
      's.xcl': sheet('<io:save content="b" uri="/dev/stdout"/><xcl:echo value="c"/>'),
      log: 'a',
    });
    spawnSync('sh', ['-c', '"$@" >> log', 'sh', process.execPath, reflexPath, 'run', 's.xcl'], { cwd });
    expect(readFileSync(join(cwd, 'log'), 'utf8')).toBe('abc\n');
  });

  test('a closed pipe ends it quietly', async () => {
    const { child } = startReflex(['run', 's.xcl'], { files: { 's.xcl': endless('{ $sys:out }') } });
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual(['', [0, null]]);
  });

  test('a -D read as a property points to $sys:env', async () => {
    const { err } = await reflex(['run', 's.xcl', '-Dwho=Ada'], { files: { 's.xcl': '<r>{ $who }{ $other }</r>' } });
    expect(err.match(/The value of .*/g)).toEqual(['The value of -Dwho is $sys:env/who.']);
  });

  test('a tree too large for the heap points to streaming', async () => {
    const files = { 'big.xml': `<r>${'<i a="1">text</i>'.repeat(1_000_000)}</r>` };
    const result = await reflex(['query', 'count(//i)', 'big.xml'], {
      files,
      env: { NODE_OPTIONS: '--max-old-space-size=64' },
    });
    expect(result).toMatchObject({
      status: 1,
      err: expect.stringMatching(/^big\.xml: error cli:memory.*style="stream"/),
    });
  });

  test.skipIf(lacksProgram('script'))('long work shows progress on a terminal', async () => {
    const cwd = folderWith({
      's.xcl': sheet('<xcl:transform source="{ $sys:in }" output="out.xml"/><xcl:echo value="done"/>'),
    });
    const command = `(printf '<a>'; sleep 2; printf '</a>') | '${process.execPath}' '${reflexPath}' run s.xcl`;
    const onTerminal = spawnSync('script', ['-qec', command, '/dev/null'], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, TERM: 'xterm' },
    });
    expect(onTerminal.stdout.replaceAll('\r\x1b[K', '|')).toMatch(/\|\d+ s, 0\.0 MB read.*\|done/);
  });
});

describe('an output that is cut short', () => {
  async function stopWhileWriting(signal) {
    const { child, cwd } = startReflex(['run', 's.xcl'], {
      files: { 's.xcl': endless('out.xml'), 'out.xml': 'old', 'big.xml': `<r>${'<i/>'.repeat(200_000)}</r>` },
    });
    await vi.waitFor(() => expect(readdirSync(cwd)).toHaveLength(4), { timeout: 30_000 });
    child.kill(signal);
    expect(await once(child, 'close')).toEqual([null, signal]);
    expect(readFileSync(join(cwd, 'out.xml'), 'utf8')).toBe('old');
    return cwd;
  }

  test.each(['SIGINT', 'SIGTERM'])('by %s leaves the old file and no other', async (signal) => {
    expect(readdirSync(await stopWhileWriting(signal))).toEqual(['big.xml', 'out.xml', 's.xcl']);
  });

  test.each(['SIGINT', 'SIGKILL'])('by %s in the middle of XSLT leaves no draft', async (signal) => {
    const xsl = stylesheet(`<xsl:template match="/"><r>
      <xsl:for-each select="//i"><long-enough-to-leave-memory/></xsl:for-each><xsl:message>written</xsl:message>
      <xsl:for-each select="//i"><xsl:for-each select="//i[count(//i[. = current()]) = 0]">x</xsl:for-each></xsl:for-each>
    </r></xsl:template>`);
    const { child, cwd } = startReflex(['transform', 't.xsl', 'in.xml', '-o', 'out.xml'], {
      files: { 't.xsl': xsl, 'in.xml': `<r>${'<i/>'.repeat(30_000)}</r>`, 'out.xml': 'old' },
    });
    await once(child.stderr, 'data');
    child.kill(signal);
    expect(await once(child, 'close')).toEqual([null, signal]);
    expect([readdirSync(cwd), readFileSync(join(cwd, 'out.xml'), 'utf8')]).toEqual([
      ['in.xml', 'out.xml', 't.xsl'],
      'old',
    ]);
  });

  test('by SIGINT among many large files ends the run', async () => {
    const copies = '<xcl:loop test="yes"><io:copy source="in" target="out"/></xcl:loop>';
    const { child, cwd } = startReflex(['run', 's.xcl'], {
      files: { 's.xcl': sheet(copies), in: 'x'.repeat(900_000) },
    });
    await vi.waitFor(() => expect(readdirSync(cwd)).toContain('out'), { timeout: 30_000 });
    child.kill('SIGINT');
    expect(await once(child, 'close')).toEqual([null, 'SIGINT']);
  });

  test('by SIGKILL leaves the old file, and a draft that the next run removes', async () => {
    const cwd = await stopWhileWriting('SIGKILL');
    await reflex(['run', 'big.xml', '-o', 'out.xml'], { cwd });
    expect(readdirSync(cwd)).toEqual(['big.xml', 'out.xml', 's.xcl']);
  });

  test('by a limit on its size says so, and leaves the old file', () => {
    const cwd = folderWith({ 's.xcl': endless('out.xml').replace('caught', '{ name($xcl:error) }'), 'out.xml': 'old' });
    const { stderr } = spawnSync(
      'sh',
      ['-c', 'ulimit -f 2000; exec "$@"', 'sh', process.execPath, reflexPath, 'run', 's.xcl'],
      { cwd, encoding: 'utf8' },
    );
    expect([stderr, readdirSync(cwd), readFileSync(join(cwd, 'out.xml'), 'utf8')]).toEqual([
      'io:full\n',
      ['out.xml', 's.xcl'],
      'old',
    ]);
  });
});

describe('examples', () => {
  test('the site is published with its index, computed tables and working links', async () => {
    const cwd = folderWith();
    cpSync(join(repositoryRoot, 'examples/site'), join(cwd, 'site'), { recursive: true });
    expect(await reflex(['run', 'site/publish.xcl', '-Dout=www'], { cwd })).toMatchObject({
      status: 0,
      err: '',
      out: expect.stringContaining('5 pages'),
    });
    const files = readdirSync(join(cwd, 'www'), { recursive: true });
    const page = (name) => readFileSync(join(cwd, 'www', name), 'utf8');
    const links = files
      .filter((name) => name.endsWith('.html'))
      .flatMap((name) => Array.from(page(name).matchAll(/href="(.*?)"/g), (match) => join(name, '..', match[1])));
    expect([...new Set(links)].sort()).toEqual(files.filter((name) => name.includes('.')).sort());
    expect(page('recipes/country-loaf.html')).toContain('72%');
  });

  test('hello, and the report on a folder', async () => {
    const example = (name, ...args) =>
      reflex(['run', join(repositoryRoot, 'examples', name), ...args], {
        files: { 'd/a.txt': 'a', 'd/s/b.txt': 'bb' },
      });
    expect((await example('hello/hello.xcl', '-Dwho=<you>')).out).toContain('Hello, &lt;you&gt;!');
    expect((await example('reports/disk-usage.xcl', '-Dfolder=d')).out).toContain(
      '<kind extension="txt" files="2" bytes="3" largest="b.txt"/>',
    );
  });
});
