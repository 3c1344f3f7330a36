-- ¶12, ¶15: what are the options in each period, and which choices make up each one?
-- `day_option` is the daytime option that an option for critical hours follows.
SELECT o.period, o.option, o.option_title, o.proposed_by, o.class_a_rule, o.rss_rollback, o.day_class_a_change,
    o.day_table_change, if(o.period = 'critical_hours', coalesce(d.option, s.option), NULL) AS day_option
FROM rule_options AS o
LEFT JOIN rule_options AS d
    ON d.period = 'day' AND d.day_class_a_change = o.day_class_a_change AND d.day_table_change = o.day_table_change
LEFT JOIN scenario_options AS s ON o.proposed_by = 'user' AND s.period = 'day' AND s.scenario = o.class_a_rule
ORDER BY o.period <> 'night', o.period <> 'day', o.position, o.option
