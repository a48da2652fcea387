# For "promtool test rules". In each case the alerts are silent while all is well, and fire after the change.
rule_files: [../../ops/prometheus/alerts.yml]
evaluation_interval: 1m

tests:
  - name: processes
    interval: 1m
    input_series:
      - { series: 'up{job="valija", instance="a"}', values: 1x9 0x10 }
      - { series: 'up{job="other", instance="a"}', values: 0x20 }
      - { series: 'valija_database_up{job="valija", instance="a"}', values: 1x20 }
      - { series: 'valija_database_up{job="valija", instance="b"}', values: 1x9 0x10 }
      - { series: 'valija_workers{job="valija", instance="a"}', values: 2x9 0x10 }
      - { series: 'valija_jobs_up{job="valija", instance="a"}', values: 1x9 0x10 }
      - { series: 'valija_clock_skipped_seconds{job="valija", instance="a"}', values: 0x9 7200x10 }
    promql_expr_test:
      - { expr: 'ALERTS{alertstate="firing"}', eval_time: 11m, exp_samples: [] }
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 13m
        exp_samples:
          - { labels: '{alertname="ValijaProcessDown"}', value: 1 }
          - { labels: '{alertname="ValijaDatabaseDown"}', value: 1 }
          - { labels: '{alertname="ValijaNoWorkers"}', value: 1 }
          - { labels: '{alertname="ValijaJobsFailing"}', value: 1 }
          - { labels: '{alertname="ValijaClockSkipped"}', value: 1 }

  - name: the backlog, reported by two processes
    interval: 1m
    input_series:
      - { series: 'valija_oldest_queued_document_age_seconds{job="valija", instance="a"}', values: 84000+60x90 }
      - { series: 'valija_oldest_queued_document_age_seconds{job="valija", instance="b"}', values: 84000+60x90 }
      - { series: 'valija_backlog_documents{job="valija", instance="a", state="unread"}', values: 600x39 1200x50 }
      - { series: 'valija_backlog_documents{job="valija", instance="b", state="unread"}', values: 600x39 1200x50 }
      - { series: 'valija_backlog_documents{job="valija", instance="a", state="queued"}', values: 5000x90 }
      - { series: 'valija_sending_paused{job="valija", instance="a"}', values: 0x19 1x70 }
      - { series: 'valija_mailboxes{job="valija", instance="a", state="failing"}', values: 0x19 1x70 }
      - { series: 'valija_mailboxes{job="valija", instance="a", state="paused"}', values: 1x90 }
    promql_expr_test:
      - { expr: 'ALERTS{alertstate="firing"}', eval_time: 39m, exp_samples: [] }
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 60m
        exp_samples:
          - { labels: '{alertname="ValijaDocumentWaiting"}', value: 1 }
          - { labels: '{alertname="ValijaMailboxFailing"}', value: 1 }
          - { labels: '{alertname="ValijaReadingBehind"}', value: 1 }
          - { labels: '{alertname="ValijaSendingPaused"}', value: 1 }

  - name: backups, of a deployment with none, one that fails, and one that is backed up by other means
    interval: 1m
    input_series:
      - { series: 'valija_backup_state{job="new", state="none"}', values: 1x90 }
      - { series: 'valija_backup_state{job="valija", state="overdue"}', values: 0x59 1x40 }
      - { series: 'valija_backup_age_seconds{job="valija"}', values: 90000+60x100 }
      - { series: 'valija_backup_failing{job="valija", cause="disk_full"}', values: 0x59 1x40 }
      - { series: 'valija_backup_failing{job="valija", cause="other"}', values: 0x100 }
      - { series: 'valija_backup_state{job="other", state="overdue"}', values: 0x100 }
      - { series: 'valija_backup_state{job="other", state="elsewhere"}', values: 1x100 }
      - { series: 'valija_backup_age_seconds{job="other"}', values: 900000+60x100 }
    promql_expr_test:
      - { expr: 'ALERTS{alertstate="firing"}', eval_time: 59m, exp_samples: [] }
      - expr: count by (alertname, job, cause) (ALERTS{alertstate="firing"})
        eval_time: 90m
        exp_samples:
          - { labels: '{alertname="ValijaNoBackup", job="new"}', value: 1 }
          - { labels: '{alertname="ValijaBackupOverdue", job="valija"}', value: 1 }
          - { labels: '{alertname="ValijaBackupFailing", job="valija", cause="disk_full"}', value: 1 }
    alert_rule_test:
      - alertname: ValijaBackupOverdue
        eval_time: 90m
        exp_alerts:
          - exp_labels: { job: valija, severity: warning }
            exp_annotations: { summary: 'The last good backup is 1d 2h 30m 0s old. "valija doctor" says what to do.' }

  - name: certificates
    interval: 1m
    input_series:
      - { series: 'valija_expiring_certificates{job="valija", owner="company"}', values: 0x20 }
      - { series: 'valija_expiring_certificates{job="valija", owner="peer"}', values: 0x9 1x10 }
    promql_expr_test:
      - { expr: 'ALERTS{alertstate="firing"}', eval_time: 11m, exp_samples: [] }
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 16m
        exp_samples:
          - { labels: '{alertname="ValijaCertificateExpiring"}', value: 1 }

  - name: ledgers, reported by two processes
    interval: 1m
    input_series:
      - { series: 'valija_ledgers_needing_attention{job="valija", instance="a", state="differs"}', values: 0 1 1 0x17 }
      - { series: 'valija_ledgers_needing_attention{job="valija", instance="a", state="stopped"}', values: 0x9 1x10 }
      - { series: 'valija_ledgers_needing_attention{job="valija", instance="b", state="stopped"}', values: 0x9 1x10 }
    promql_expr_test:
      - { expr: 'ALERTS{alertstate="firing"}', eval_time: 2m, exp_samples: [] }
      - { expr: 'ALERTS{alertstate="firing"}', eval_time: 11m, exp_samples: [] }
      - expr: count by (alertname, state) (ALERTS{alertstate="firing"})
        eval_time: 16m
        exp_samples:
          - { labels: '{alertname="ValijaLedgerDiverged", state="stopped"}', value: 1 }

  - name: requests and webhooks
    interval: 1m
    input_series:
      - { series: 'valija_http_requests_total{job="valija", route="/v1/documents", status="2xx"}', values: 0+100x90 }
      - series: 'valija_http_requests_total{job="valija", route="/v1/documents", status="5xx"}'
        values: 0+1x39 40+20x50
      - { series: 'valija_http_requests_total{job="valija", route="/readyz", status="5xx"}', values: 0+100x90 }
      - { series: 'valija_webhooks{job="valija", state="failing"}', values: 0x19 1x70 }
      - { series: 'valija_webhooks{job="valija", state="disabled"}', values: 1x90 }
      - { series: 'valija_webhook_calls_total{job="valija", outcome="retrying"}', values: 0+1x90 }
      - { series: 'valija_webhook_calls_total{job="valija", outcome="failed"}', values: 0x49 1x40 }
    promql_expr_test:
      - { expr: 'ALERTS{alertstate="firing"}', eval_time: 39m, exp_samples: [] }
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 60m
        exp_samples:
          - { labels: '{alertname="ValijaRequestsFailing"}', value: 1 }
          - { labels: '{alertname="ValijaWebhookFailing"}', value: 1 }
          - { labels: '{alertname="ValijaWebhookCallsGivenUp"}', value: 1 }
