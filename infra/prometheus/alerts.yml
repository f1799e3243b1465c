# Sample alerts, for Prometheus's rule_files. Every node reports these gauges for the whole cluster, hence max and min.
groups:
  - name: auction
    rules:
      - alert: AuctionMailWaits
        expr: max(auction_mail_longest_wait_seconds) > 900
        labels: { severity: warning }
        annotations:
          summary: A mail has waited for over 15 minutes.
          description: Run 'auction mail' to see whose it is, and why.

      - alert: AuctionMailRefused
        expr: max(delta(auction_mail_refused[1h])) > 0
        labels: { severity: info }
        annotations:
          summary: A mail was given up in the past hour.
          description: Run 'auction mail', and correct the address.

      - alert: AuctionRoundWaitsForTrustees
        expr: max(auction_trustees_longest_wait_seconds) > 1800
        labels: { severity: warning }
        annotations:
          summary: A round is 30 minutes past its deadline, and too few trustees have answered.
          description: The round's page says whom it waits for.

      - alert: AuctionRoundLacksApproval
        expr: max(auction_rounds_waiting_for_trustees{duty="approve"}) > 0
        for: 4h
        labels: { severity: warning }
        annotations:
          summary: For four hours some round has taken no bids, as a trustee has not approved its terms.

      - alert: AuctionSeriesMissedOpening
        expr: sum(increase(auction_series_missed_openings_total[1h])) > 0
        labels: { severity: warning }
        annotations:
          summary: A series skipped an opening, as no node could make it before its deadline.

      - alert: AuctionDatabaseNearlyOutOfConnections
        expr: min(auction_database_free_connections) < 5
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: PostgreSQL has almost no connection to spare, and bids may get 503. Raise max_connections.

      - alert: AuctionListsLag
        expr: max(auction_projection_lag_seconds) > 30
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: Lists, the feed and mail are behind. /health/ready or the log has the cause.
