# Alerts on the comparison that field.enabled runs. Add this file to Prometheus's rule_files.
groups:
  - name: hoistway-field
    rules:
      - record: site_side:hoistway_field_views:increase1d
        expr: sum by (site, side) (increase(hoistway_field_views_total[1d]))
      - record: site_side_fault:hoistway_field_faulty_views:increase1d
        expr: sum by (site, side) (increase(hoistway_field_error_views_total[1d]))
        labels: { fault: script errors }
      - record: site_side_fault:hoistway_field_faulty_views:increase1d
        expr: sum by (site, side) (increase(hoistway_field_failed_file_views_total[1d]))
        labels: { fault: failed files }
      # Two views are added to each kind, so that a side without faults still has a variance.
      - record: site_side_fault:hoistway_field_faulty_views:ratio1d
        expr: |
          (site_side_fault:hoistway_field_faulty_views:increase1d + 2)
          / ignoring (fault) group_left () ((site_side:hoistway_field_views:increase1d >= 100) + 4)
      - record: site_side_fault:hoistway_field_faulty_views:variance1d
        expr: |
          site_side_fault:hoistway_field_faulty_views:ratio1d
          * (1 - site_side_fault:hoistway_field_faulty_views:ratio1d)
          / ignoring (fault) group_left site_side:hoistway_field_views:increase1d
      - record: site_side:hoistway_field_lcp_seconds:p75_1d
        expr: |
          histogram_quantile(0.75, sum by (site, side, le) (increase(hoistway_field_lcp_seconds_bucket[1d])))
          and sum by (site, side) (increase(hoistway_field_lcp_seconds_count[1d])) >= 300
      # A quantile's variance is that of its share, times the square of the distribution's slope there.
      - record: site_side:hoistway_field_lcp_seconds:p75_variance1d
        expr: |
          (
            (
              histogram_quantile(0.85, sum by (site, side, le) (increase(hoistway_field_lcp_seconds_bucket[1d])))
              - histogram_quantile(0.65, sum by (site, side, le) (increase(hoistway_field_lcp_seconds_bucket[1d])))
            ) / 0.2
          ) ^ 2 * 0.75 * 0.25
          / sum by (site, side) (increase(hoistway_field_lcp_seconds_count[1d]))

      # By over three standard errors, and by one view in a hundred.
      - alert: HoistwayMoreFaults
        expr: |
          (
            site_side_fault:hoistway_field_faulty_views:ratio1d{side="hoistway"}
            - ignoring (side) site_side_fault:hoistway_field_faulty_views:ratio1d{side="origin"}
          ) > 0.01
          > 3 * sqrt(sum without (side) (site_side_fault:hoistway_field_faulty_views:variance1d))
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: More views of {{ $labels.site }} have {{ $labels.fault }} through Hoistway than without it.

      # By 15%, and by over four standard errors: the rule is tried all day, so chance reaches three.
      - alert: HoistwaySlowerPages
        expr: |
          site_side:hoistway_field_lcp_seconds:p75_1d{side="hoistway"}
          / ignoring (side) site_side:hoistway_field_lcp_seconds:p75_1d{side="origin"}
          > 1.15
          and (
            site_side:hoistway_field_lcp_seconds:p75_1d{side="hoistway"}
            - ignoring (side) site_side:hoistway_field_lcp_seconds:p75_1d{side="origin"}
          ) > 4 * sqrt(sum without (side) (site_side:hoistway_field_lcp_seconds:p75_variance1d))
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: Pages of {{ $labels.site }} paint later through Hoistway than without it.
