import { runEnd } from './end.js';
import { serveIntake } from './intake.js';
import { webhookCaller } from './webhook-caller.js';

await runEnd('ceiling', ({ port, webhookUrl }) => serveIntake(port, webhookCaller(webhookUrl)));
