import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { ROOT, run, startServer, type Server } from './programs.js';

/** Runs `ops/nginx.conf`, with only its ports and its certificate's place changed. The certificate is self-signed. */
export async function startNginx(
  directory: string,
  port: number,
  upstreamPort: number,
): Promise<Server & { certificate: string }> {
  const example = (await readFile(path.join(ROOT, 'ops/nginx.conf'), 'utf8'))
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace('127.0.0.1:8480', `127.0.0.1:${upstreamPort}`)
    .replaceAll('/etc/ssl/valija', directory);
  const spools = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);

  await writeFile(
    path.join(directory, 'nginx.conf'),
    `daemon off; pid nginx.pid; error_log stderr notice; events {} http { access_log off; ${spools.join('')}\n${example} }`,
  );

  const key = '-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem';
  const names = '-subj /CN=valija.example -addext subjectAltName=IP:127.0.0.1';
  await run(`openssl req -x509 ${key} ${names} -out cert.pem`.split(' '), { cwd: directory });

  const nginx = await startServer(['nginx', '-p', directory, '-c', 'nginx.conf'], 'start worker process', {});

  return { ...nginx, certificate: await readFile(path.join(directory, 'cert.pem'), 'utf8') };
}
