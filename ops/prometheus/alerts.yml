# Every process reports the figures that come from the database, so those are read with max, never sum.
groups:
  - name: valija
    rules:
      - alert: ValijaProcessDown
        expr: up{job="valija"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} does not answer, or refuses the token.'

      - alert: ValijaDatabaseDown
        expr: min by (job) (valija_database_up) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: A process cannot reach Postgres, and accepts no documents.

      - alert: ValijaNoWorkers
        expr: max by (job) (valija_workers) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No worker runs, so nothing is delivered or received.

      - alert: ValijaJobsFailing
        expr: min by (job) (valija_jobs_up) == 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: BullMQ fails, so lanes start a few seconds late. "valija doctor" says why.

      - alert: ValijaClockSkipped
        expr: max by (job) (valija_clock_skipped_seconds) > 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: The clock was set forward, or Valija did not run. If the clock is wrong, correct it within a day.

      - alert: ValijaNoBackup
        expr: max by (job) (valija_backup_state{state="none"}) == 1
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: No good backup is on record. Set VALIJA_BACKUP_DIR, or VALIJA_BACKUP_ELSEWHERE if Postgres is backed up by other means.

      - alert: ValijaBackupOverdue
        expr: max by (job) (valija_backup_age_seconds) and max by (job) (valija_backup_state{state="overdue"}) == 1
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: 'The last good backup is {{ $value | humanizeDuration }} old. "valija doctor" says what to do.'

      - alert: ValijaBackupFailing
        expr: max by (job, cause) (valija_backup_failing) == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'A backup failed: {{ $labels.cause }}. "valija doctor" says what to do.'

      - alert: ValijaRequestsFailing
        expr: >
          sum by (job) (rate(valija_http_requests_total{route=~"/v1/.*", status="5xx"}[5m]))
          / sum by (job) (rate(valija_http_requests_total{route=~"/v1/.*"}[5m])) > 0.05
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Over 5% of API requests fail. See the gateway's log.

      - alert: ValijaSendingPaused
        expr: max by (job) (valija_sending_paused) == 1
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: Sending is paused, as after a restore. Documents wait, and their time to live keeps running.

      - alert: ValijaDocumentWaiting
        expr: max by (job) (valija_oldest_queued_document_age_seconds) > 86400
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: A document has been queued for over a day. Its lastError says why.

      - alert: ValijaCertificateExpiring
        expr: max by (job, owner) (valija_expiring_certificates) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: An AS2 certificate has expired, or will within 30 days. Its tenant's overview names it.

      - alert: ValijaLedgerDiverged
        expr: max by (job, state) (valija_ledgers_needing_attention) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: A company and its peer hold different documents, or one of them runs twice. "valija doctor" names them.

      - alert: ValijaReadingBehind
        expr: max by (job) (valija_backlog_documents{state="unread"}) > 1000
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Over 1,000 received documents wait to be read, and so do their webhooks.

      - alert: ValijaMailboxFailing
        expr: max by (job) (valija_mailboxes{state="failing"}) > 0
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: A mailbox cannot be read, or is full. "valija doctor" names it and says why.

      - alert: ValijaWebhookFailing
        expr: max by (job) (valija_webhooks{state="failing"}) > 0
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: Calls to a webhook endpoint keep failing.

      - alert: ValijaWebhookCallsGivenUp
        expr: sum by (job) (increase(valija_webhook_calls_total{outcome="failed"}[1h])) > 0
        labels: { severity: warning }
        annotations:
          summary: A webhook call was given up. Replay it once the endpoint works.
