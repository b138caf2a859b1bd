import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { folderWith } from '@active-tags/testing';
import { onTestFinished, vi } from 'vitest';

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A Redis of the test's own, on loopback. */
export async function startRedis(given?: number) {
  const port = given ?? (await freePort());
  const child = spawn('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', ''], {
    cwd: folderWith(),
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  let log = '';
  child.stdout.on('data', (chunk) => {
    log += chunk;
  });
  await vi.waitUntil(() => /ready to accept/i.test(log), 20_000);
  const stop = () => child.kill('SIGKILL') && once(child, 'exit');
  return { port, url: `redis://127.0.0.1:${port}`, stop };
}
