/** Serves a few files from memory, to this computer alone. */
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { messageOf, PagewalkError } from '../../support/errors.js';
import { errorCode } from '../host/files.js';
import { LOOPBACK } from '../host/port.js';

/** A browser keeps saved work by port, so the port stays the same when it can. */
const USUAL_PORTS = Array.from({ length: 10 }, (_, i) => 4096 + i);

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
};

/** Contents by file name. */
export type Site = ReadonlyMap<string, Uint8Array>;

function respond(site: Site, request: IncomingMessage, response: ServerResponse): void {
  const send = (status: number, body: string | Uint8Array, type = 'text/plain'): void => {
    response.writeHead(status, {
      'Content-Type': `${type}; charset=utf-8`,
      'Cache-Control': 'no-cache',
      'X-Content-Type-Options': 'nosniff',
    });
    response.end(body);
  };
  // Another site could point a name of its own at this address, and so read the program.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(request.headers.host ?? ''))
    return send(403, `Use the address ${LOOPBACK}.\n`);
  if (request.method !== 'GET' && request.method !== 'HEAD') return send(405, 'Only GET works.\n');
  const name = (request.url ?? '').split('?')[0].slice(1) || 'index.html';
  const body = site.get(name);
  return body ? send(200, body, TYPES[extname(name)]) : send(404, 'There is no such file.\n');
}

export async function serve(site: Site, port?: number): Promise<{ server: Server; url: string }> {
  const server = createServer((request, response) => respond(site, request, response));
  let problem = '';
  for (const candidate of port === undefined ? [...USUAL_PORTS, 0] : [port]) {
    try {
      await once(server.listen(candidate, LOOPBACK), 'listening');
      return { server, url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/` };
    } catch (error) {
      const reason = errorCode(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
      problem = `cannot serve on port ${candidate}: ${reason}; choose another with --port`;
    }
  }
  throw new PagewalkError('usage', problem);
}
