import { useState, type ReactNode } from 'react';
import type { Input } from '../../client/index.js';
import { useUser } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { rewording, TranslatedError } from '../api/problems.js';
import { CompanyPicker } from '../companies/company-picker.js';
import { useScope } from '../navigation/scope.js';
import { common } from '../texts/common.js';
import { companies } from '../texts/companies.js';
import { eventNames, webhooks, type EventType } from '../texts/webhooks.js';
import { words } from '../texts/words.js';
import { useDialogs } from '../ui/dialog-host.js';
import { FormDialog } from '../ui/dialog.js';
import { Disclosure } from '../ui/disclosure.js';
import { Choice, Choices, TextArea, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { SecretDialog } from '../ui/secret-dialog.js';
import type { Webhook } from './webhook-health.js';

/** `webhook.test` is left out, because a test is sent whichever events the endpoint subscribes to. */
const CHOOSABLE_EVENTS = Object.entries(eventNames).filter(([type]) => type !== 'webhook.test');

export function SigningSecretDialog({ title, secret }: { title: string; secret: string }): ReactNode {
  return <SecretDialog title={title} description={webhooks.secretHelp} secrets={{ [webhooks.secret]: secret }} />;
}

/** Edits the endpoint, or adds one if `webhook` is undefined. */
export function WebhookDialog({ webhook }: { webhook?: Webhook }): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const { companyIds } = useUser();
  const scope = useScope();
  const [companyId, setCompanyId] = useState(webhook ? (webhook.companyId ?? undefined) : (scope ?? companyIds?.[0]));
  const headerNames = webhook?.headerNames.join(', ');

  const save = async (values: FormValues): Promise<string | undefined> => {
    if (!webhook) return (await valija.call('createWebhook', { body: readFields(values) })).secret;

    await values.saveChanges(readFields, (body) => valija.call('changeWebhook', { params: { id: webhook.id }, body }));

    return undefined;
  };

  return (
    <FormDialog
      title={webhook ? webhooks.edit : webhooks.add}
      submitLabel={webhook ? common.save : webhooks.add}
      submit={(values) => save(values).catch(rewording('invalid_webhook_url', whyRefused(values.text('url'))))}
      success={webhook && common.saved}
      onDone={(secret) => {
        if (secret !== undefined) dialogs.open(<SigningSecretDialog title={webhooks.added} secret={secret} />);
      }}
    >
      <TextField
        label={webhooks.url}
        name="url"
        type="url"
        placeholder="https://erp.example/valija"
        defaultValue={webhook?.url}
        required
      />
      <CompanyPicker
        label={words.company}
        name="companyId"
        none={companyIds ? undefined : companies.all}
        value={companyId}
        onPick={setCompanyId}
      />
      <Choices label={webhooks.events}>
        <small>{webhooks.eventsHint}</small>
        {CHOOSABLE_EVENTS.map(([type, label]) => (
          <Choice
            key={type}
            label={label}
            name="events"
            value={type}
            defaultChecked={webhook?.events?.includes(type)}
          />
        ))}
      </Choices>
      <Disclosure label={common.advanced}>
        <TextField
          label={webhooks.contentTypes}
          hint={webhooks.contentTypesHint}
          name="contentTypes"
          defaultValue={webhook?.contentTypes?.join(', ')}
        />
        <TextArea
          label={webhooks.headers}
          hint={headerNames ? webhooks.headersKept(headerNames) : webhooks.headersHint}
          name="headers"
          className="input mono"
          spellCheck={false}
        />
        {headerNames && <Choice label={webhooks.removeHeaders} name="removesHeaders" />}
        <Choice label={webhooks.ordered} hint={webhooks.orderedHint} name="ordered" defaultChecked={webhook?.ordered} />
      </Disclosure>
    </FormDialog>
  );
}

/** The gateway has one code for these three causes, and checks them in this order. */
function whyRefused(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !['http:', 'https:'].includes(url.protocol)) return webhooks.refusedUrl.scheme;

  return url.username || url.password ? webhooks.refusedUrl.password : webhooks.refusedUrl.notPublic(url.hostname);
}

function readFields(values: FormValues): Input<'createWebhook'>['body'] {
  return {
    url: values.text('url'),
    companyId: values.textOrNull('companyId'),
    events: values.all('events') as EventType[],
    contentTypes: values.list('contentTypes'),
    ordered: values.has('ordered'),
    headers: values.has('removesHeaders') ? null : readHeaders(values.text('headers')),
  };
}

function readHeaders(text: string): Record<string, string> | undefined {
  if (text === '') return undefined;

  const entries = text.split(/[\r\n]+/).map((line, index): [string, string] => {
    const [, name, value] = /^\s*([^\s:]+)\s*:(.*)$/.exec(line) ?? [];
    if (name === undefined || value === undefined) throw new TranslatedError(webhooks.badHeader(index + 1));

    return [name, value.trim()];
  });

  return Object.fromEntries(entries);
}
