import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Answer } from '../../client/index.js';
import { useRights, useUser } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { language } from '../preferences/language.js';
import { mailPeers } from '../texts/channels.js';
import { worklistMail as texts } from '../texts/register/mails.js';
import { Card } from '../ui/card.js';
import { Field, Select } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';

type Mailing = Answer<'getWorklistMail'>;

export function WorklistMail(): ReactNode {
  const { email } = useUser();
  const answer = useAnswer('getWorklistMail', {});
  const { data } = answer;

  return (
    <Card title={texts.title} description={data && texts.help(email, data.time, data.timeZone)}>
      <Loaded from={answer}>{(mailing) => <ChoiceForm {...mailing} />}</Loaded>
    </Card>
  );
}

function ChoiceForm({ frequency, language: chosen, obstacle }: Mailing): ReactNode {
  const valija = useValija();
  const { own } = useRights();

  const save = (values: FormValues): Promise<unknown> =>
    valija.call('changeWorklistMail', {
      body: {
        frequency: values.text('frequency') as Mailing['frequency'],
        language: values.text('language') as Mailing['language'],
      },
    });

  // The keys make each list follow a choice that was saved in another tab.
  return (
    <Form submitLabel={texts.save} submit={save} success={texts.saved}>
      {obstacle === 'unusable_address' && <Notice tone="warning">{texts.unusableAddress}</Notice>}
      {obstacle === 'no_mail_server' && (
        <Notice tone={frequency === 'never' ? 'neutral' : 'warning'} title={texts.noServer}>
          <p>{own ? <Link to="/settings/mail-server">{texts.setUp}</Link> : texts.askOwner}</p>
        </Notice>
      )}
      <Field label={texts.frequency}>
        {(control) => (
          <Select {...control} key={frequency} name="frequency" options={texts.frequencies} defaultValue={frequency} />
        )}
      </Field>
      <Field label={texts.language}>
        {(control) => (
          <Select
            {...control}
            key={`${frequency} ${chosen}`}
            name="language"
            options={mailPeers.languages}
            defaultValue={frequency === 'never' ? language : chosen}
          />
        )}
      </Field>
    </Form>
  );
}
