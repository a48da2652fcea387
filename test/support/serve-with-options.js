// `valija serve` with the options of `start`, which no setting reaches. Arguments: a build's `server` or bundle, and JSON.
import { subscribe } from 'node:diagnostics_channel';
import { pathToFileURL } from 'node:url';

const [folder, options] = process.argv.slice(2);
const load = (file) => import(pathToFileURL(`${folder}/${file}`));

const [{ serve }, { readSettings }] = await Promise.all([load('serve.js'), load('read-settings.js')]);

// The chaos run reads these lines, to know that its faults have met every short cut.
subscribe('valija:short-cut', (name) => process.stdout.write(`short cut: ${name}\n`));

const exitCode = await serve(readSettings([], process.env), JSON.parse(options)).catch((error) => {
  console.error(error);

  return 1;
});

process.exit(exitCode);
