# promtool test rules test/alerts.yaml. Each alert is quiet at first, and then fires.
rule_files: [../deploy/alerts.yaml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - { series: 'up{job="elnota",instance="a"}', values: '1x5 0x20' }
    alert_rule_test:
      - { alertname: ElnotaDown, eval_time: 9m }
      - alertname: ElnotaDown
        eval_time: 12m
        exp_alerts:
          - exp_labels: { job: elnota, severity: critical, instance: a }
            exp_annotations:
              summary: An instance of Elnota does not answer.
              runbook: docs/guides/alerts.md#elnotadown
  - interval: 1m
    input_series:
      - { series: 'elnota_problem{job="elnota",instance="a",key="ledger"}', values: '1x20' }
    alert_rule_test:
      - { alertname: ElnotaLedgerInDoubt, eval_time: 4m }
      - alertname: ElnotaLedgerInDoubt
        eval_time: 6m
        exp_alerts:
          - exp_labels: { job: elnota, severity: critical }
            exp_annotations:
              summary: Nothing is settled or published, since the ledger may lack documents.
              runbook: docs/guides/alerts.md#elnotaledgerindoubt
  - interval: 1m
    input_series:
      - { series: 'elnota_problem{job="elnota",instance="a",key="kafka"}', values: '1x20' }
      - { series: 'elnota_problem{job="elnota",instance="a",key="ledger"}', values: '1x20' }
      - { series: 'elnota_problem{job="elnota",instance="a",key="topics"}', values: '1x20' }
    alert_rule_test:
      - { alertname: ElnotaLedgerInDoubt, eval_time: 15m }
      - { alertname: ElnotaReadingsLost, eval_time: 15m }
  - interval: 1m
    input_series:
      - { series: 'elnota_problem{job="elnota",instance="a",key="offsets"}', values: '1x20' }
    alert_rule_test:
      - { alertname: ElnotaReadingsLost, eval_time: 4m }
      - alertname: ElnotaReadingsLost
        eval_time: 6m
        exp_alerts:
          - exp_labels: { job: elnota, severity: critical, key: offsets }
            exp_annotations:
              summary: Kafka has dropped readings, or is set up so that it will.
              runbook: docs/guides/alerts.md#elnotareadingslost
  - interval: 1m
    input_series:
      - { series: 'elnota_problem{job="elnota",instance="a",key="store"}', values: '1x20' }
      - { series: 'elnota_problem{job="elnota",instance="a",key="read-models"}', values: '1x20' }
    alert_rule_test:
      - { alertname: ElnotaNotReady, eval_time: 9m }
      - alertname: ElnotaNotReady
        eval_time: 11m
        exp_alerts:
          - exp_labels: { job: elnota, severity: critical, instance: a, key: store }
            exp_annotations:
              summary: An instance is not ready, because of store.
              runbook: docs/guides/alerts.md#elnotanotready
  - interval: 1m
    input_series:
      - { series: 'elnota_consumer_lag_records{job="elnota",instance="a"}', values: '50x80' }
      - { series: 'elnota_ingested_records_total{job="elnota",instance="a"}', values: '0+9x30 270x50' }
      - { series: 'elnota_rejected_records_total{job="elnota",instance="a"}', values: '0x80' }
    alert_rule_test:
      - { alertname: ElnotaIngestionStalled, eval_time: 30m }
      - alertname: ElnotaIngestionStalled
        eval_time: 60m
        exp_alerts:
          - exp_labels: { job: elnota, severity: critical }
            exp_annotations:
              summary: Readings are waiting in Kafka, and none are being stored.
              runbook: docs/guides/alerts.md#elnotaingestionstalled
  - interval: 1m
    input_series:
      - { series: 'elnota_consumer_lag_records{job="elnota",instance="a"}', values: '200000x90' }
    alert_rule_test:
      - { alertname: ElnotaIngestionBehind, eval_time: 50m }
      - alertname: ElnotaIngestionBehind
        eval_time: 70m
        exp_alerts:
          - exp_labels: { job: elnota, severity: warning }
            exp_annotations:
              summary: Readings have been piling up in Kafka for an hour.
              runbook: docs/guides/alerts.md#elnotaingestionbehind
  - interval: 1m
    input_series:
      - { series: 'elnota_rejected_records_total{job="elnota",instance="a"}', values: '0x10 1x10' }
    alert_rule_test:
      - { alertname: ElnotaRecordsRejected, eval_time: 9m }
      - alertname: ElnotaRecordsRejected
        eval_time: 15m
        exp_alerts:
          - exp_labels: { job: elnota, severity: warning }
            exp_annotations:
              summary: Records of readings have been rejected.
              runbook: docs/guides/alerts.md#elnotarecordsrejected
  - interval: 1m
    input_series:
      - { series: 'elnota_projection_lag_seconds{job="elnota",instance="a"}', values: '0+60x40' }
    alert_rule_test:
      - { alertname: ElnotaProjectionsBehind, eval_time: 20m }
      - alertname: ElnotaProjectionsBehind
        eval_time: 30m
        exp_alerts:
          - exp_labels: { job: elnota, severity: warning }
            exp_annotations:
              summary: The read models are over ten minutes behind the log.
              runbook: docs/guides/alerts.md#elnotaprojectionsbehind
  - interval: 1m
    input_series:
      - { series: 'elnota_last_settled_timestamp_seconds{job="elnota",instance="a"}', values: '0x4000' }
    alert_rule_test:
      - { alertname: ElnotaNotSettling, eval_time: 50h }
      - alertname: ElnotaNotSettling
        eval_time: 52h
        exp_alerts:
          - exp_labels: { job: elnota, severity: critical }
            exp_annotations:
              summary: No scheduled run has finished for two days.
              runbook: docs/guides/alerts.md#elnotanotsettling
  - interval: 1m
    input_series:
      - { series: 'elnota_unpublished_documents{job="elnota",instance="a"}', values: '9x20 0 9x50' }
    alert_rule_test:
      - { alertname: ElnotaDocumentsUnpublished, eval_time: 40m }
      - alertname: ElnotaDocumentsUnpublished
        eval_time: 60m
        exp_alerts:
          - exp_labels: { job: elnota, severity: critical }
            exp_annotations:
              summary: Issued documents have not reached Kafka.
              runbook: docs/guides/alerts.md#elnotadocumentsunpublished
  - interval: 1m
    input_series:
      - { series: 'elnota_held_invoices{job="elnota",instance="a"}', values: '3x12000' }
    alert_rule_test:
      - { alertname: ElnotaInvoicesHeld, eval_time: 6d }
      - alertname: ElnotaInvoicesHeld
        eval_time: 8d
        exp_alerts:
          - exp_labels: { job: elnota, severity: warning }
            exp_annotations:
              summary: Invoices have been held for a week.
              runbook: docs/guides/alerts.md#elnotainvoicesheld
