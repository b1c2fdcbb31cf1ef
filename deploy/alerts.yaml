# Alert rules for Prometheus. They expect the scrape job to be named elnota. docs/guides/alerts.md says what to do about each.
groups:
  - name: elnota
    rules:
      - alert: ElnotaDown
        expr: up{job="elnota"} == 0 or absent(up{job="elnota"})
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: An instance of Elnota does not answer.
          runbook: docs/guides/alerts.md#elnotadown
      # These two checks also fail while Kafka or the store is out of reach, which says nothing of what they check.
      - alert: ElnotaLedgerInDoubt
        expr: max by (job) (elnota_problem{key="ledger"} unless on (job, instance) elnota_problem{key=~"kafka|store"})
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Nothing is settled or published, since the ledger may lack documents.
          runbook: docs/guides/alerts.md#elnotaledgerindoubt
      - alert: ElnotaReadingsLost
        expr: max by (job, key) (elnota_problem{key=~"offsets|topics"} unless on (job, instance) elnota_problem{key=~"kafka|store"})
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Kafka has dropped readings, or is set up so that it will.
          runbook: docs/guides/alerts.md#elnotareadingslost
      - alert: ElnotaNotReady
        expr: elnota_problem{key!~"ledger|offsets|topics|read-models"}
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: 'An instance is not ready, because of {{ $labels.key }}.'
          runbook: docs/guides/alerts.md#elnotanotready
      - alert: ElnotaIngestionStalled
        expr: min by (job) (elnota_consumer_lag_records) > 0 and sum by (job) (rate(elnota_ingested_records_total[10m]) + rate(elnota_rejected_records_total[10m])) == 0
        for: 15m
        labels: { severity: critical }
        annotations:
          summary: Readings are waiting in Kafka, and none are being stored.
          runbook: docs/guides/alerts.md#elnotaingestionstalled
      - alert: ElnotaIngestionBehind
        expr: min by (job) (elnota_consumer_lag_records) > 100000
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: Readings have been piling up in Kafka for an hour.
          runbook: docs/guides/alerts.md#elnotaingestionbehind
      - alert: ElnotaRecordsRejected
        expr: sum by (job) (increase(elnota_rejected_records_total[1h])) > 0
        for: 0m
        labels: { severity: warning }
        annotations:
          summary: Records of readings have been rejected.
          runbook: docs/guides/alerts.md#elnotarecordsrejected
      - alert: ElnotaProjectionsBehind
        expr: max by (job) (elnota_projection_lag_seconds) > 600
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: The read models are over ten minutes behind the log.
          runbook: docs/guides/alerts.md#elnotaprojectionsbehind
      - alert: ElnotaNotSettling
        expr: time() - max by (job) (elnota_last_settled_timestamp_seconds) > 2 * 86400
        for: 3h
        labels: { severity: critical }
        annotations:
          summary: No scheduled run has finished for two days.
          runbook: docs/guides/alerts.md#elnotanotsettling
      - alert: ElnotaDocumentsUnpublished
        expr: min by (job) (elnota_unpublished_documents) > 0
        for: 30m
        labels: { severity: critical }
        annotations:
          summary: Issued documents have not reached Kafka.
          runbook: docs/guides/alerts.md#elnotadocumentsunpublished
      - alert: ElnotaInvoicesHeld
        expr: min by (job) (elnota_held_invoices) > 0
        for: 7d
        labels: { severity: warning }
        annotations:
          summary: Invoices have been held for a week.
          runbook: docs/guides/alerts.md#elnotainvoicesheld
