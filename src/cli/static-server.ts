import { once } from 'node:events';
import { realpath } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import { join, sep } from 'node:path';
import sirv from 'sirv';

/** sirv refuses dots that lead out of the folder, but follows links that do. */
async function liesIn(root: string, url = '/'): Promise<boolean> {
  const path = await realpath(join(root, decodeURIComponent(url.split('?')[0])));
  return (path + sep).startsWith(root + sep);
}

/** Serves a folder's files, and nothing outside it, on the loopback address. */
export async function serveFolder(folder: string, port: number): Promise<Server> {
  const root = await realpath(folder);
  const serve = sirv(root, { dev: true, etag: true, extensions: ['html'] });
  const server = createServer(async (request, response) => {
    response.setHeader('x-content-type-options', 'nosniff');
    if (request.method !== 'GET' && request.method !== 'HEAD') response.writeHead(405, { allow: 'GET, HEAD' }).end();
    else if (await liesIn(root, request.url).catch(() => false)) serve(request, response);
    else response.writeHead(404).end('Not found\n');
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return server;
}
